"""A fleet of 1,000 turbines, each a copy of the Turkish one at another time of its year."""

import csv
import http.client
import json
import selectors
import socket
from collections.abc import Iterable
from pathlib import Path

from report import data_file, solvane
from servers import Server

ASSETS = 1000
START = 1_600_000_200
NAMES = [f"T{number:04}" for number in range(ASSETS)]


class Fleet:
    def __init__(self, folder: Path) -> None:
        source = data_file("wind/turkey-2018.csv")
        self.models = folder / "models"
        solvane("fit", source, "--asset", "first", "--models", folder / "trained")
        model = json.loads((folder / "trained/first/1.json").read_text())
        for name in NAMES:
            (self.models / name).mkdir(parents=True)
            (self.models / name / "1.json").write_text(json.dumps(model | {"assets": [name]}))
        with source.open(encoding="utf-8-sig") as file:
            self.values = [
                f'"wind_speed":{row[2]},"power":{row[1]},"wind_direction":{row[4]}}}\n'
                for row in list(csv.reader(file))[1:]
            ]

    def body(self, assets: Iterable[int], ticks: range) -> bytes:
        return "".join(
            f'{{"asset":"{NAMES[asset]}","time":{START + 600 * tick},'
            + self.values[(50 * asset + tick) % len(self.values)]
            for asset in assets
            for tick in ticks
        ).encode()

    def tick(self, number: int) -> bytes:
        """One reading from each asset."""
        return self.body(range(ASSETS), range(number, number + 1))


class Client:
    def __init__(self, server: Server) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port)

    def ask(self, route: str, body: bytes | None = None) -> bytes:
        headers = {"Content-Type": "application/x-ndjson"} if body else {}
        self.connection.request("POST" if body else "GET", "/api/v1/" + route, body, headers)
        reply = self.connection.getresponse()
        text = reply.read()
        if reply.status != 200:
            raise SystemExit(f"{route}: {reply.status} {text[:200]!r}")
        return text

    def stored(self) -> int:
        return sum(item["readings"] for item in json.loads(self.ask("assets"))["items"])


class Audience:
    """Readers of the event stream, which count the verdicts that reach them."""

    MARK = b"event: verdict\n"

    def __init__(self, server: Server, queries: list[str]) -> None:
        self.selector = selectors.DefaultSelector()
        self.counts = [0] * len(queries)
        self.tails = [b""] * len(queries)
        for number, query in enumerate(queries):
            reader = socket.create_connection(("127.0.0.1", server.port))
            # HTTP/1.0, so that no chunk's header falls inside an event.
            reader.sendall(f"GET /api/v1/stream{query} HTTP/1.0\r\n\r\n".encode())
            if b" 200 " not in reader.recv(4096):
                raise SystemExit("the stream refused a reader")
            self.selector.register(reader, selectors.EVENT_READ, (number, reader))

    def hear(self, each: int) -> None:
        """Reads until every reader has had that many in all."""
        while min(self.counts) < each:
            ready = self.selector.select(30)
            for key, _ in ready:
                number, reader = key.data
                data = reader.recv(1 << 20)
                if not data:
                    raise SystemExit("a reader was dropped")
                text = self.tails[number] + data
                self.counts[number] += text.count(self.MARK)
                self.tails[number] = text[1 - len(self.MARK) :]
            if not ready:
                raise SystemExit("the stream fell silent")

    def close(self) -> None:
        for key in list(self.selector.get_map().values()):
            key.data[1].close()
