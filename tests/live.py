"""Simulated live feeds for the daemon, and the clients that listen to it."""

import http.client
import http.server
import itertools
import json
import math
import random
import threading
import time

from harness import as_csv, json_lines, simulated_power, solvane, stamp, wait_until
from simulation import START

DAY = 144


def feed(count, asset="T1", start=START, step=600, seed=1, **fixed):
    """A sound turbine in a wind that swings from 7 to 10 m/s. Any asset is judged by T1's model."""
    dice, rows = random.Random(seed), []
    for number in range(count):
        speed = round(8.5 + 1.3 * math.sin(number * step / 4000) + dice.uniform(-0.2, 0.2), 2)
        power = round(simulated_power(speed + dice.gauss(0, 0.05)), 1)
        row = {"asset": asset, "model": "T1", "time": stamp(start + step * number)}
        rows.append(row | {"wind_speed": speed, "power": power} | fixed)
    return rows


def recent(count, asset="T1", **keywords):
    """The same, ending now."""
    return feed(count, asset, int(time.time()) - 600 * (count - 1), **keywords)


def spoil(rows, first, end, **values):
    """Sets fields of some rows, each to a value or to a function of the row."""
    for row in rows[first:end]:
        row.update({key: new(row) if callable(new) else new for key, new in values.items()})
    return rows


def troubled(asset="T1", seed=1):
    """Ten days with a stop, a cap, a frozen anemometer, a shortfall, and a stop that goes on."""
    rows = feed(10 * DAY, asset, seed=seed)
    spoil(rows, 100, 112, power=0)
    spoil(rows, 300, 330, power=300)
    spoil(rows, 500, 530, wind_speed=8.11)
    spoil(rows, 700, 900, power=lambda row: round(0.7 * row["power"], 1))
    return spoil(rows, len(rows) - 5, None, power=0)


def without_model(rows):
    return [{key: row[key] for key in row if key != "model"} for row in rows]


def offline(models, folder, rows, *flags):
    """The verdicts and the alarms that `solvane score` gives."""
    alarms = folder / "alarms.ndjson"
    flags = ["--models", models, "--json", "--alarms", alarms, *flags]
    result = solvane("score", "-", *flags, stdin=as_csv(rows))
    return json_lines(result.stdout), json_lines(alarms.read_text())


class Stream:
    """A reader of server-sent events."""

    def __init__(self, daemon, query="", last_id=None):
        self.connection = daemon.connect()
        headers = {} if last_id is None else {"Last-Event-ID": last_id}
        self.connection.request("GET", daemon.prefix + "/api/v1/stream" + query, headers=headers)
        self.response = self.connection.getresponse()
        assert self.response.status == 200, self.response.read()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()

    def __iter__(self):
        event = {}
        for line in self.response:
            name, _, value = line.decode().rstrip("\n").partition(": ")
            if line == b"\n" and event:
                yield event | {"data": json.loads(event["data"])}
                event = {}
            elif name in ("id", "event", "data"):
                event[name] = value

    def has_ended(self):
        """Waits for that, even if it is cut off."""
        try:
            self.response.read()
        except (http.client.IncompleteRead, ConnectionError):
            pass
        return self.response.isclosed()

    def take(self, count):
        return list(itertools.islice(self, count))


class Receiver(http.server.ThreadingHTTPServer):
    """Takes webhooks on loopback, and answers each with `status`."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            status = self.server.status
            self.send_response(status)
            self.end_headers()
            self.server.posts.append((self.headers, body, status, time.monotonic()))

        def log_message(self, *_):
            pass

    def __init__(self, status=204):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.status, self.posts = status, []
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def messages(self, count):
        """Waits until it has accepted that many."""

        def accepted():
            return [json.loads(body) for _, body, status, _ in self.posts if status < 300]

        wait_until(lambda: len(accepted()) >= count)
        return accepted()
