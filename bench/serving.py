"""Measures scoring over HTTP beside FastAPI and nginx, and prints each ratio by its target."""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

import servers
from report import MIB, data_file, judged
from servers import Server

HISTORY = data_file("wind/turkey-2018.csv")
BATCH = 1000
LARGE_BODY = 60_000_000
CORES = len(os.sched_getaffinity(0))

Reading = dict[str, Any]


def load_readings() -> list[Reading]:
    """The turbine's year, with every digit that its export has."""
    with HISTORY.open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    return [
        {
            "asset": "T1",
            "time": datetime.strptime(stamp, "%d %m %Y %H:%M").isoformat() + "Z",
            "wind_speed": float(speed),
            "power": float(power),
            "wind_direction": float(direction),
        }
        for stamp, power, speed, _, direction in rows
    ]


def encode(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def train(models: Path) -> dict[str, Any]:
    command = [str(servers.SOLVANE), "fit", str(HISTORY), "--asset", "T1", "--json"]
    fitted = subprocess.run([*command, "--models", str(models)], check=True, capture_output=True)
    return dict(json.loads(fitted.stdout))


def write_curve(solvane: Server, model: dict[str, Any], path: Path) -> None:
    """Gives the peer Solvane's own curve and band on wind speed alone."""
    speeds = [step / 4 for step in range(121)]
    estimates = json.loads(solvane.post(encode([{"asset": "T1", "wind_speed": v} for v in speeds])))
    curve = {key: [row[key] for row in estimates] for key in ("expected", "low", "high")}
    path.write_bytes(
        encode(curve | {"speed": speeds, "stop_speed": model["turbine"]["stop_speed"]})
    )


def check_equivalent(ours: list[Reading], theirs: list[Reading]) -> None:
    """The models differ, so the numbers do; the fields and nearly every verdict must not."""
    same = sum(
        a.keys() == b.keys() and (a["time"], a.get("cause")) == (b["time"], b.get("cause"))
        for a, b in zip(ours, theirs, strict=True)
    )
    if len(ours) != BATCH or same < 0.98 * BATCH:
        raise SystemExit(f"only {same} of {BATCH} replies are equivalent")


def requests_a_second(server: Server, body: Path, connections: int, seconds: int) -> float:
    command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "10s"]
    command += ["-s", str(servers.BENCH / "post.lua"), server.url, "--", str(body)]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    result = json.loads(output.splitlines()[-1])
    if result["failures"]:
        raise SystemExit(f"{result['failures']} requests to {server.url} failed")
    return float(result["requests"] / result["seconds"])


def race(
    field: dict[str, Server], body: Path, connections: int, options: argparse.Namespace
) -> dict[str, list[float]]:
    """Takes turns, so that a slow spell of the machine falls on every server alike."""
    rates: dict[str, list[float]] = {name: [] for name in field}
    for server in field.values():
        requests_a_second(server, body, connections, 1)
    for _ in range(options.rounds):
        for name, server in field.items():
            rates[name].append(requests_a_second(server, body, connections, options.seconds))
    return rates


def report(title: str, rates: dict[str, list[float]], size: int, goals: dict[str, float]) -> bool:
    print(f"\n{title}, in readings a second")
    all_met = True
    for name, values in rates.items():
        line = f"  {name:28} {statistics.median(values) * size:>12,.0f}"
        if name != "Solvane":
            ratios = [ours / theirs for ours, theirs in zip(rates["Solvane"], values)]
            ratio = statistics.median(ratios)
            line += f"   Solvane {ratio:5.2f}x ({min(ratios):.2f} to {max(ratios):.2f})"
            if name in goals:
                line += "   " + judged(ratio >= goals[name], f"{goals[name]:g}x")
                all_met &= ratio >= goals[name]
        print(line, flush=True)
    return all_met


def measure_speed(
    folder: Path, model: dict[str, Any], readings: list[Reading], options: argparse.Namespace
) -> bool:
    batch, single, curve = folder / "batch.json", folder / "single.json", folder / "curve.json"
    batch.write_bytes(encode(readings[:: len(readings) // BATCH][:BATCH]))
    single.write_bytes(encode(readings[0]))
    with ExitStack() as stack:
        solvane = stack.enter_context(servers.solvane(folder / "models"))
        write_curve(solvane, model, curve)
        field = {"Solvane": solvane}
        for name, library, workers in (
            ("FastAPI", "json", 1),
            (f"FastAPI, {CORES} workers", "json", CORES),
            (f"FastAPI, {CORES} workers, orjson", "orjson", CORES),
        ):
            field[name] = stack.enter_context(servers.fastapi(curve, library, workers))
        replies = [json.loads(server.post(batch.read_bytes())) for server in field.values()]
        for reply in replies[1:]:
            check_equivalent(replies[0], reply)
        peer = f"FastAPI, {CORES} workers"
        met = report("Batches of 1,000", race(field, batch, 4 * CORES, options), BATCH, {peer: 10})
        fixed_reply = solvane.post(single.read_bytes()).decode()
        field["nginx, fixed reply"] = stack.enter_context(servers.nginx(folder, fixed_reply))
        goals = {peer: 4, "nginx, fixed reply": 0.6}
        rates = race(field, single, 32, options)
    return report("One reading a request, 32 connections", rates, 1, goals) and met


def measure_memory(folder: Path, readings: list[Reading]) -> bool:
    year = b"".join(encode(reading) + b"\n" for reading in readings)
    body = year * (LARGE_BODY // len(year) + 1)
    body = body[: body.rindex(b"\n", 0, LARGE_BODY) + 1]
    with servers.solvane(folder / "models") as solvane:
        solvane.post(encode(readings[0]))
        time.sleep(2)
        idle = solvane.memory("VmRSS") / MIB
        if solvane.post(body, "application/x-ndjson").count(b'"expected"') != body.count(b"\n"):
            raise SystemExit("the large body did not get a verdict for each reading")
        peak = solvane.memory("VmHWM") / len(body)
    print("\nResident memory")
    print(f"  Idle, one model              {idle:.1f} MiB   {judged(idle < 20, 'under 20 MiB')}")
    print(f"  Peak with 60 MB of NDJSON    {peak:.2f}x the body   {judged(peak < 3, 'under 3x')}")
    return idle < 20 and peak < 3


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--seconds", type=int, default=2, help="for each server in each round")
    options = parser.parse_args()
    readings = load_readings()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = train(folder / "models")
        print(f"{CORES} cores. Default model: {model['family']} on {', '.join(model['inputs'])}")
        met = [measure_speed(folder, model, readings, options), measure_memory(folder, readings)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
