"""Starts Solvane and its peers on loopback, and stops them."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
SOLVANE = BENCH.parent / "build" / "solvane"
START_SECONDS = 30

NGINX_CONF = """
daemon off;
worker_processes 1;
pid nginx.pid;
events {{ worker_connections 1024; }}
http {{
    access_log off;
    keepalive_requests 100000000;
    client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
    uwsgi_temp_path tmp; scgi_temp_path tmp;
    server {{
        listen 127.0.0.1:{port};
        default_type application/json;
        location / {{ return 200 '{reply}'; }}
    }}
}}
"""


@dataclass
class Server:
    port: int
    pid: int

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}/api/v1/score"

    def post(self, body: bytes, media: str = "application/json") -> bytes:
        request = urllib.request.Request(self.url, body, {"Content-Type": media})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return bytes(reply.read())

    def memory(self, key: str) -> int:
        """Bytes of VmRSS (resident now) or VmHWM (the most ever resident)."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return 1024 * int(status.split(f"{key}:")[1].split()[0])


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def running(command: list[str], port: int, **environment: str) -> Iterator[Server]:
    process = subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.DEVNULL)
    try:
        deadline = time.monotonic() + START_SECONDS
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            if process.poll() is not None or time.monotonic() > deadline:
                raise SystemExit(f"{command[0]} did not start")
            time.sleep(0.05)
        yield Server(port, process.pid)
    finally:
        process.terminate()
        process.wait()


def solvane(models: Path, state: Path | None = None) -> AbstractContextManager[Server]:
    port = free_port()
    command = [str(SOLVANE), "serve", "--models", str(models), "--listen", f"127.0.0.1:{port}"]
    return running([*command, "--state", str(state or models.with_name("state"))], port)


def fastapi(curve: Path, library: str, workers: int) -> AbstractContextManager[Server]:
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "fastapi_peer:app", "--app-dir", str(BENCH)]
    command += ["--port", str(port), "--workers", str(workers), "--log-level", "warning"]
    command += ["--loop", "uvloop", "--http", "httptools", "--no-access-log"]
    return running(command, port, PEER_CURVE=str(curve), PEER_JSON=library, OMP_NUM_THREADS="1")


def nginx(folder: Path, reply: str) -> AbstractContextManager[Server]:
    port = free_port()
    (folder / "nginx.conf").write_text(NGINX_CONF.format(port=port, reply=reply))
    program = shutil.which("nginx") or "/usr/sbin/nginx"
    return running([program, "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"], port)
