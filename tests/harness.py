"""Runs the real program, and makes simulated plant data for it."""

import http.client
import json
import math
import os
import random
import re
import signal
import socket
import subprocess
import tempfile
import time
from datetime import datetime, timezone
from pathlib import Path
from urllib.parse import quote

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / os.environ.get("SOLVANE_BUILD", "build")
SOLVANE = BUILD / "solvane"
DATA = ROOT / os.environ.get("SOLVANE_TEST_DATA", "../shared/data")
NDJSON = "application/x-ndjson"
SCORE = "/api/v1/score"
PATIENCE = 60
IS_SANITIZED = "san" in BUILD.name
TRACES = os.environ.get("SOLVANE_TEST_TRACES")
STOCK = "boland botucatu-daily botucatu-hourly disc engerer2 erbs general louche".split()
STOCK.append("orgill-hollands")


def clean_environment(extra=None):
    kept = {key: value for key, value in os.environ.items() if not key.startswith("SOLVANE_")}
    return kept | (extra or {})


def solvane(*arguments, status=0, stdin=None, env=None):
    with tempfile.TemporaryDirectory() as state:
        result = subprocess.run(
            [SOLVANE, *map(str, arguments)],
            input=stdin,
            capture_output=True,
            text=True,
            env=clean_environment({"SOLVANE_STATE": state} | (env or {})),
            timeout=600,
        )
    assert result.returncode == status, result.stderr
    return result


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def json_lines(text):
    return [strict_json(line) for line in text.splitlines()]


def ndjson(readings):
    return "".join(json.dumps(reading) + "\n" for reading in readings)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return result


def stamp(seconds):
    return datetime.fromtimestamp(seconds, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")


def simulated_power(speed, rated=2000):
    return rated * min(max((speed - 3) / 9, 0), 1) ** 2


def simulated_readings(count, asset="T1", rated=2000, top_speed=20, seed=1):
    """A turbine that makes a tenth less of the wind from the east than from the west."""
    dice = random.Random(seed)
    for row in range(count):
        speed, direction = dice.uniform(0, top_speed), dice.uniform(0, 360)
        felt = speed * (1 - 0.05 * math.sin(math.radians(direction))) + dice.gauss(0, 0.15)
        yield {
            "asset": asset,
            "time": stamp(1_700_000_400 + 600 * row),
            "wind_speed": round(speed, 2),
            "wind_direction": round(direction, 1),
            "power": round(simulated_power(felt, rated) + dice.gauss(-1, 1) * rated / 2000, 1),
        }


def as_csv(readings):
    readings = list(readings)
    rows = [readings[0].keys(), *(reading.values() for reading in readings)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def json(self):
        return strict_json(self.body)


class Daemon:
    """On a free loopback port. Leaving the `with` block checks that it stops cleanly."""

    headers, prefix, trust = {}, "", None  # of each request; `trust` makes it HTTPS

    def __init__(
        self,
        *arguments,
        command="serve",
        env=None,
        listen=("--listen", "127.0.0.1:0"),
        program=None,
    ):
        if TRACES:
            calls = tempfile.NamedTemporaryFile(dir=TRACES, delete=False).name
            program = ["strace", "-D", "-f", "-qq", "-c", "-U", "name", "-o", calls, SOLVANE]
        self.log_file = tempfile.NamedTemporaryFile()
        self.own_state = tempfile.TemporaryDirectory()
        env = {"SOLVANE_STATE": self.own_state.name} | (env or {})
        self.process = subprocess.Popen(
            [*(program or [SOLVANE]), command, *listen, *map(str, arguments)],
            stdout=self.log_file,
            stderr=self.log_file,
            env=clean_environment(env),
        )

    def __enter__(self):
        try:
            self.port = int(wait_until(self._announcement).group(1))
        except BaseException:
            self.process.kill()
            raise
        return self

    def _announcement(self):
        assert self.process.poll() is None, self.log
        return re.search(r"listening on https?://[\d.]+:(\d+) ", self.log)

    def __exit__(self, *_):
        if "stopping" not in self.log:
            self.process.send_signal(signal.SIGTERM)
        try:
            assert self.process.wait(PATIENCE) == 0, self.log
        finally:
            self.process.kill()
            self.own_state.cleanup()

    def kill(self):
        """As a power cut would, for a daemon that was entered by hand."""
        self.process.kill()
        self.process.wait(PATIENCE)
        self.own_state.cleanup()

    @property
    def log(self):
        return Path(self.log_file.name).read_text()

    def memory(self, kind):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.search(rf"{kind}:\s*(\d+)", status)[1])

    def connect(self):
        if self.trust:
            return http.client.HTTPSConnection(
                "127.0.0.1", self.port, timeout=PATIENCE, context=self.trust
            )
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)

    def send_raw(self, data):
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=PATIENCE)
        connection.sendall(data)
        return connection

    def request(self, method, path, body=None, headers=None):
        connection = self.connect()
        try:
            body = body.encode() if isinstance(body, str) else body
            connection.request(method, self.prefix + path, body, self.headers | (headers or {}))
            return Reply(connection.getresponse())
        finally:
            connection.close()

    def post(self, body, media=None, query="", path="score"):
        body = json.dumps(body) if isinstance(body, (dict, list)) else body
        return self.request(
            "POST", f"/api/v1/{path}{query}", body, media and {"Content-Type": media}
        )

    def api(self, method, route, body=None, status=200, media=None):
        """The reply to a route under /api/v1, which must have that status."""
        body = json.dumps(body) if isinstance(body, (dict, list)) else body
        reply = self.request(method, "/api/v1/" + route, body, media and {"Content-Type": media})
        assert reply.status == status, reply.body
        return reply.json

    def get(self, route, status=200):
        return self.api("GET", route, status=status)

    def store(self, readings, status=200):
        return self.api("POST", "readings", readings, status)

    def items(self, route):
        """Every page of a list."""
        items, cursor = [], ""
        while cursor is not None:
            page = self.get(route + "?&"["?" in route] + "cursor=" + quote(cursor))
            items, cursor = items + page["items"], page["next"]
        return items

    def verdict(self, **reading):
        return self.post(reading).json

    def model(self, name):
        items = self.request("GET", "/api/v1/models?limit=1000").json["items"]
        return next((item for item in items if item["name"] == name), None)


def post_head(length, extra=""):
    head = f"POST {SCORE} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n"
    return f"{head}{extra}\r\n".encode()


def read_reply(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return Reply(response)
