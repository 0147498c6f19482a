"""Starts Solvane and its peers on loopback, and stops them."""

import json
import os
import shutil
import signal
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
MLSERVER = BENCH.parent / "build" / "mlserver" / "bin"
CORES = len(os.sched_getaffinity(0))
START_SECONDS, STOP_SECONDS = 60, 10
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))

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
    seconds_to_ready: float = 0

    def url(self, path: str = "/api/v1/score") -> str:
        return f"http://127.0.0.1:{self.port}{path}"

    def ask(self, path: str, body: bytes | None = None, media: str = "application/json") -> bytes:
        """A POST if there is a body."""
        request = urllib.request.Request(self.url(path), body, {"Content-Type": media})
        with DIRECT.open(request) as reply:
            return bytes(reply.read())

    def score(self, body: bytes, media: str = "application/json") -> bytes:
        return self.ask("/api/v1/score", body, media)

    def memory(self, key: str) -> int:
        """Bytes of VmRSS (resident now) or VmHWM (the most ever resident)."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return 1024 * int(status.split(f"{key}:")[1].split()[0])


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def is_ready(server: Server, path: str) -> bool:
    try:
        server.ask(path)
    except OSError:
        return False
    return True


def stop(process: subprocess.Popen[bytes]) -> None:
    """MLServer with workers does not always end when it is asked to."""
    process.terminate()
    try:
        process.wait(STOP_SECONDS)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def running(command: list[str], port: int, ready_path: str, **environment: str) -> Iterator[Server]:
    start = time.perf_counter()
    process = subprocess.Popen(
        command, env=os.environ | environment, stdout=subprocess.DEVNULL, process_group=0
    )
    try:
        server = Server(port, process.pid)
        while not is_ready(server, ready_path):
            waited = time.perf_counter() - start
            if process.poll() is not None or waited > START_SECONDS:
                raise SystemExit(f"{command[0]} did not start")
            time.sleep(waited / 50)
        server.seconds_to_ready = time.perf_counter() - start
        yield server
    finally:
        stop(process)


def solvane(
    models: Path, state: Path | None = None, threads: int = CORES, ready_path: str = "/readyz"
) -> AbstractContextManager[Server]:
    port = free_port()
    command = [str(SOLVANE), "serve", "--models", str(models), "--listen", f"127.0.0.1:{port}"]
    command += ["--state", str(state or models.with_name(f"{models.name}-state"))]
    return running([*command, "--threads", str(threads)], port, ready_path)


def mlserver(folder: Path, workers: int, ready_path: str) -> AbstractContextManager[Server]:
    """With no debugging, access log, metrics or gzip. With no workers it predicts in its loop."""
    port = free_port()
    settings = {"host": "127.0.0.1", "http_port": port, "grpc_port": free_port()}
    settings |= {"debug": False, "metrics_endpoint": None, "gzip_enabled": False}
    settings |= {"parallel_workers": workers, "metrics_dir": str(folder / "metrics")}
    settings |= {"environments_dir": str(folder / "environments")}
    settings |= {"logging_settings": {"version": 1}}
    (folder / "settings.json").write_text(json.dumps(settings))
    command = [str(MLSERVER / "mlserver"), "start", str(folder)]
    return running(command, port, ready_path, OMP_NUM_THREADS="1")


def fastapi(curve: Path, library: str, workers: int) -> AbstractContextManager[Server]:
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "fastapi_peer:app", "--app-dir", str(BENCH)]
    command += ["--port", str(port), "--workers", str(workers), "--log-level", "warning"]
    command += ["--loop", "uvloop", "--http", "httptools", "--no-access-log"]
    environment = {"PEER_CURVE": str(curve), "PEER_JSON": library, "OMP_NUM_THREADS": "1"}
    return running(command, port, "/docs", **environment)


def nginx(folder: Path, reply: str) -> AbstractContextManager[Server]:
    port = free_port()
    (folder / "nginx.conf").write_text(NGINX_CONF.format(port=port, reply=reply))
    program = shutil.which("nginx") or "/usr/sbin/nginx"
    return running([program, "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"], port, "/")
