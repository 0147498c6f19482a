"""Real NATS servers and Solvane nodes on loopback, and a small NATS client."""

import contextlib
import json
import random
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

from harness import PATIENCE, Daemon, wait_until

NATS_SERVER = shutil.which("nats-server") or "/usr/sbin/nats-server"


def free_ports(count):
    """Below those that the system hands out, as the servers must know each other's beforehand."""
    while True:
        first = random.SystemRandom().randrange(15000, 32000)
        with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
            for port in range(first, first + count):
                stack.enter_context(socket.socket()).bind(("127.0.0.1", port))
            return list(range(first, first + count))


class Servers:
    """`extra` is more of each server's configuration."""

    def __init__(self, count=3, extra=""):
        self.folder = tempfile.TemporaryDirectory()
        ports = free_ports(3 * count)
        self.ports, routes, self.mqtt_ports = ports[::3], ports[1::3], ports[2::3]
        self.url = ",".join(f"nats://127.0.0.1:{port}" for port in self.ports)
        self.processes = [None] * count
        peers = ", ".join(f'"nats://127.0.0.1:{port}"' for port in routes)
        for number in range(count):
            lines = [
                f"server_name: nats{number}",
                f'listen: "127.0.0.1:{self.ports[number]}"',
                f'jetstream {{ store_dir: "{self.path(number, "")}" }}',
                f'mqtt {{ listen: "127.0.0.1:{self.mqtt_ports[number]}" }}',
                f'cluster {{ name: test, listen: "127.0.0.1:{routes[number]}", routes: [{peers}] }}'
                * (count > 1),
                extra,
            ]
            self.path(number, ".conf").write_text("\n".join(lines) + "\n")

    def path(self, number, suffix):
        return Path(self.folder.name) / f"{number}{suffix}"

    def start(self, *numbers):
        numbers = numbers or range(len(self.ports))
        for number in numbers:
            with self.path(number, ".log").open("w") as log:
                command = [NATS_SERVER, "-c", self.path(number, ".conf")]
                self.processes[number] = subprocess.Popen(command, stdout=log, stderr=log)
        for number in numbers:
            wait_until(lambda: self.is_ready(number))

    def is_ready(self, number):
        log = self.path(number, ".log").read_text()
        assert self.processes[number].poll() is None, log
        return "Server is ready" in log

    def kill(self, *numbers):
        for number in numbers or range(len(self.ports)):
            if process := self.processes[number]:
                process.kill()
                process.wait(PATIENCE)
                self.processes[number] = None

    def client(self):
        return Client(next(port for port, up in zip(self.ports, self.processes) if up))

    def stream(self, name):
        with self.client() as client:
            return json.loads(
                client.request(f"$JS.API.STREAM.INFO.{name}", {"subjects_filter": ">"})
            )

    def leader_of(self, name):
        return int(self.stream(name)["cluster"]["leader"].removeprefix("nats"))

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.kill()
        self.folder.cleanup()


class Client:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE)
        self.lines = self.socket.makefile("rb")
        self.inbox = f"_INBOX.{random.SystemRandom().getrandbits(64)}"
        self.socket.sendall(b'CONNECT {"verbose":false}\r\n')
        self.subscribe(self.inbox)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.lines.close()
        self.socket.close()

    def subscribe(self, subject):
        self.socket.sendall(f"SUB {subject} {subject}\r\nPING\r\n".encode())
        while self.lines.readline() != b"PONG\r\n":
            pass

    def publish(self, subject, body, reply=""):
        body = json.dumps(body) if isinstance(body, (dict, list)) else body
        body = body.encode() if isinstance(body, str) else body
        self.socket.sendall(f"PUB {subject} {reply} {len(body)}\r\n".encode() + body + b"\r\n")

    def receive(self):
        """The next message's subject and body."""
        while not (line := self.lines.readline()).startswith(b"MSG"):
            assert line and not line.startswith(b"-ERR"), line
            if line == b"PING\r\n":
                self.socket.sendall(b"PONG\r\n")
        words = line.split()
        return words[1].decode(), self.lines.read(int(words[-1]) + 2)[:-2]

    def request(self, subject, body=b""):
        self.publish(subject, body, self.inbox)
        return self.receive()[1]


class Cluster:
    """Nodes that each have a state folder that outlasts them. All must stop cleanly."""

    def __init__(self, servers, *arguments, nodes=3):
        self.servers, self.arguments, self.size = servers, arguments, nodes
        self.folder = tempfile.TemporaryDirectory()
        self.nodes, self.made = [], 0

    def launch(self, state=None, arguments=(), env=None):
        self.made += 1
        state = state or Path(self.folder.name) / f"node{self.made}"
        flags = ["--nats", self.servers.url, "--state", state, "--models", state / "own"]
        node = Daemon(*flags, *self.arguments, *arguments, env=env)
        node.state = state
        self.nodes.append(node)
        return node

    def add(self, state=None, arguments=(), env=None):
        return self.launch(state, arguments, env).__enter__()

    def kill(self, node):
        self.nodes.remove(node)
        node.kill()

    def stop(self, node):
        self.nodes.remove(node)
        node.__exit__()

    def shares(self, node):
        return sorted(len(each["partitions"]) for each in node.get("cluster")["nodes"])

    def is_settled(self):
        views = [node.get("cluster") for node in self.nodes]
        shares = self.shares(self.nodes[0])
        return (
            len(shares) == len(self.nodes)
            and shares[-1] - shares[0] <= 1
            and all(not view["vacant"] for view in views)
            and len({str([each["partitions"] for each in view["nodes"]]) for view in views}) == 1
        )

    def settle(self):
        wait_until(self.is_settled)

    def __enter__(self):
        try:
            for node in [self.launch() for _ in range(self.size)]:
                node.__enter__()
            self.settle()
            self.partitions = self.nodes[0].get("cluster")["partitions"]
        except BaseException as error:
            self.__exit__(error)
            raise
        return self

    def __exit__(self, failure, *_):
        with self.folder, contextlib.ExitStack() as stack:
            for node in self.nodes:
                node.process.send_signal(signal.SIGCONT)
                if failure:
                    print(node.log)
                stack.callback(node.kill if failure else node.__exit__)
