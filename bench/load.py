"""Drives servers with wrk, in turns."""

import argparse
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from servers import BENCH


@dataclass
class Result:
    rate: float  # requests a second
    p99_ms: float


@dataclass
class Load:
    url: str
    body: Path
    connections: int
    pause_ms: int = 0  # of each connection, between a reply and its next request

    def command(self, seconds: int) -> list[str]:
        media = "application/x-ndjson" if self.body.suffix == ".ndjson" else "application/json"
        command = ["wrk", "-t1", f"-c{self.connections}", f"-d{seconds}s", "--timeout", "30s"]
        command += ["-s", str(BENCH / "post.lua"), self.url]
        return [*command, "--", str(self.body), media, str(self.pause_ms)]

    def read(self, output: str) -> Result:
        result = json.loads(output.splitlines()[-1])
        if result["failures"] or not result["requests"]:
            raise SystemExit(f"{self.url}: {result}")
        return Result(result["requests"] / result["seconds"], result["p99_ms"])

    def run(self, seconds: int) -> Result:
        return self.read(subprocess.check_output(self.command(seconds), text=True))


def read_options(description: str | None, parts: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--seconds", type=int, default=2, help="for each server in each round")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    return parser.parse_args()


def take_turns(loads: dict[str, Load], options: argparse.Namespace) -> dict[str, list[Result]]:
    """So a slow spell of the machine falls on every server alike. A first turn warms each up."""
    for load in loads.values():
        load.run(1)
    rounds = [[load.run(options.seconds) for load in loads.values()] for _ in range(options.rounds)]
    return {name: list(results) for name, results in zip(loads, zip(*rounds))}


def rates(results: dict[str, list[Result]], readings: int = 1) -> dict[str, list[float]]:
    return {name: [turn.rate * readings for turn in turns] for name, turns in results.items()}
