"""Measures scoring over HTTP beside FastAPI and nginx, and prints each ratio by its target."""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import servers
from load import Load, rates, read_options, take_turns
from report import MIB, compare, judged
from servers import CORES, Server
from turbines import BATCH, Reading, Turbine, encode, inland, turkish

STANDARD, FASTEST = f"FastAPI, {CORES} workers", f"FastAPI, {CORES} workers, orjson"
NGINX = "nginx, fixed reply"


def write_curve(solvane: Server, model: dict[str, Any], path: Path) -> None:
    """Gives the peer Solvane's own curve and band on wind speed alone."""
    speeds = [step / 4 for step in range(121)]
    replies = json.loads(solvane.score(encode([{"asset": "T1", "wind_speed": v} for v in speeds])))
    known = [(speed, row) for speed, row in zip(speeds, replies) if "expected" in row]
    curve = {key: [row[key] for _, row in known] for key in ("expected", "low", "high")}
    curve |= {"speed": [speed for speed, _ in known], "stop_speed": model["turbine"]["stop_speed"]}
    path.write_bytes(encode(curve))


def check_equivalent(ours: list[Reading], theirs: list[Reading]) -> None:
    """The models differ, so the numbers do; the fields and nearly every verdict must not."""
    same = sum(
        a.keys() == b.keys() and (a["time"], a.get("cause")) == (b["time"], b.get("cause"))
        for a, b in zip(ours, theirs, strict=True)
    )
    if len(ours) != BATCH or same < 0.98 * BATCH:
        raise SystemExit(f"only {same} of {BATCH} replies are equivalent")


@contextmanager
def serving(folder: Path, turbine: Turbine) -> Iterator[dict[str, Server]]:
    """Solvane with the turbine's default model, and FastAPI with that model's plain curve."""
    model = turbine.train(folder / "models")
    print(f"\n{turbine.title}: {model['family']} on {', '.join(model['inputs'])}")
    with ExitStack() as stack:
        field = {"Solvane": stack.enter_context(servers.solvane(folder / "models"))}
        write_curve(field["Solvane"], model, folder / "curve.json")
        for name, library, workers in (
            ("FastAPI, 1 worker", "json", 1),
            (STANDARD, "json", CORES),
            (FASTEST, "orjson", CORES),
        ):
            peer = servers.fastapi(folder / "curve.json", library, workers)
            field[name] = stack.enter_context(peer)
        replies = [json.loads(server.score(encode(turbine.batch()))) for server in field.values()]
        for reply in replies[1:]:
            check_equivalent(replies[0], reply)
        yield field


def measure_batches(
    field: dict[str, Server], folder: Path, turbine: Turbine, options: argparse.Namespace
) -> bool:
    (folder / "batch.json").write_bytes(encode(turbine.batch()))
    loads = {name: Load(field[name].url(), folder / "batch.json", 4 * CORES) for name in field}
    figures = rates(take_turns(loads, options), BATCH)
    return compare("Batches of 1,000, in readings a second", figures, 15)


def measure_singles(
    field: dict[str, Server], folder: Path, turbine: Turbine, options: argparse.Namespace
) -> bool:
    body = folder / "single.json"
    body.write_bytes(encode(turbine.readings[0]))
    with servers.nginx(folder, field["Solvane"].score(body.read_bytes()).decode()) as nginx:
        racing = {"Solvane": field["Solvane"], NGINX: nginx, FASTEST: field[FASTEST]}
        results = take_turns({name: Load(racing[name].url(), body, 32) for name in racing}, options)
    title = "One reading a request on 32 connections"
    beside_nginx = {name: results[name] for name in ("Solvane", NGINX)}
    tails = {name: [turn.p99_ms for turn in turns] for name, turns in beside_nginx.items()}
    del results[NGINX]
    met = [
        compare(f"{title}, in readings a second", rates(beside_nginx), 0.75),
        compare(f"{title}: p99 in ms", tails, 2, at_most=True),
        compare(f"{title}, in readings a second", rates(results), 4),
    ]
    return all(met)


def measure_memory(folder: Path, turbine: Turbine) -> bool:
    body = turbine.large_body()
    with servers.solvane(folder / "models") as solvane:
        solvane.score(encode(turbine.readings[0]))
        time.sleep(2)
        idle = solvane.memory("VmRSS") / MIB
        if solvane.score(body, "application/x-ndjson").count(b'"expected"') != body.count(b"\n"):
            raise SystemExit("the large body did not get a verdict for each reading")
        peak = solvane.memory("VmHWM") / len(body)
    print("\nResident memory")
    print(f"  Idle, one model              {idle:.1f} MiB   {judged(idle < 20, 'under 20 MiB')}")
    print(f"  Peak with 60 MB of NDJSON    {peak:.2f}x the body   {judged(peak < 3, 'under 3x')}")
    return idle < 20 and peak < 3


def main() -> int:
    options = read_options(__doc__, ["batches", "singles", "memory", "inland"])
    met = []
    with tempfile.TemporaryDirectory() as name:
        folder, turbine = Path(name), turkish()
        with serving(folder, turbine) as field:
            if "batches" in options.only:
                met.append(measure_batches(field, folder, turbine, options))
            if "singles" in options.only:
                met.append(measure_singles(field, folder, turbine, options))
        if "memory" in options.only:
            met.append(measure_memory(folder, turbine))
    if "inland" in options.only:
        turbine = inland()
        with tempfile.TemporaryDirectory() as name, serving(Path(name), turbine) as field:
            met.append(measure_batches(field, Path(name), turbine, options))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
