"""Measures Solvane beside itself: with more workers, with more models, and while it is busy."""

import argparse
import http.client
import json
import os
import random
import signal
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import servers
from load import Load, rates, read_options, take_turns
from report import compare
from servers import CORES, Server
from turbines import BATCH, Turbine, encode, inland, turkish

NDJSON = "application/x-ndjson"
RELOADED_MODELS = 1000


def copy_models(source: Path, models: Path, count: int) -> list[str]:
    """Each copy serves an asset of its own. Returns their names."""
    model = json.loads((source / "T1" / "1.json").read_text())
    names = [f"T{number:05}" for number in range(count)]
    for name in names:
        (models / name).mkdir(parents=True)
        (models / name / "1.json").write_bytes(encode(model | {"assets": [name]}))
    return names


def post_large(server: Server, body: bytes, media: str, space: memoryview) -> tuple[float, int]:
    """Seconds to the reply's end, and its length. It goes into `space`, which costs least."""
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    start = time.perf_counter()
    connection.request("POST", "/api/v1/score", body, {"Content-Type": media})
    length = connection.getresponse().readinto(space)
    seconds = time.perf_counter() - start
    connection.close()
    return seconds, length


def measure_workers(models: Path, turbine: Turbine, rounds: int) -> bool:
    met = []
    with ExitStack() as stack:
        field = {
            name: stack.enter_context(servers.solvane(models, models.with_name(name), threads))
            for name, threads in (("2 workers", 2), ("1 worker", 1))
        }
        for form, media in (("NDJSON", NDJSON), ("an array", "application/json")):
            body = turbine.large_body(is_array=media != NDJSON)
            right = field["1 worker"].score(body, media)
            count, space = body.count(b'"asset"'), bytearray(len(right) + 1)
            if right.count(b'"expected"') != count:
                raise SystemExit("the large body did not get a verdict for each reading")
            figures: dict[str, list[float]] = {name: [] for name in field}
            for name in [*field] * 2 * rounds:
                seconds, length = post_large(field[name], body, media, memoryview(space))
                if space[:length] != right:
                    raise SystemExit(f"the reply from {name} differs")
                figures[name].append(count / seconds)
            title = f"{turbine.title}: 60 MB as {form}, in readings a second"
            met.append(compare(title, figures, 1.6))
    return all(met)


def measure_models(source: Path, turbine: Turbine, options: argparse.Namespace) -> bool:
    """The same ten assets send to both servers; then every asset does, each in a random place."""
    folder, batch, chance = source.parent, turbine.batch(), random.Random(1)
    with ExitStack() as stack:
        field, names = {}, {}
        for count in (10_000, 10):
            models, name = folder / f"models-{count}", f"{count:,} models"
            names[name] = copy_models(source, models, count)
            field[name] = stack.enter_context(servers.solvane(models))

        def loads(title: str, readings: int, assets: int, connections: int) -> bool:
            chosen = {}
            for name, server in field.items():
                sending = chance.sample(names[name], min(assets, len(names[name])))
                every = [each | {"asset": chance.choice(sending)} for each in batch * 10]
                bodies = [every[first : first + readings] for first in range(0, 10_000, readings)]
                verdicts = json.loads(server.score(encode(every)))
                if any(a["asset"] != b["model"] for a, b in zip(every, verdicts, strict=True)):
                    raise SystemExit("a reading was not judged by its asset's model")
                (folder / f"{name}.json").write_bytes(b"\0".join(map(encode, bodies)))
                chosen[name] = Load(server.url(), folder / f"{name}.json", connections)
            figures = rates(take_turns(chosen, options), readings)
            return compare(f"{title}, in readings a second", figures, 0.8)

        met = [
            loads("Batches of 1,000 from ten assets", BATCH, 10, 4 * CORES),
            loads("One reading a request, from any asset", 1, 10_000, 32),
            loads("Batches of 1,000 from any assets", BATCH, 10_000, 4 * CORES),
        ]
    return all(met)


def train_once(server: Server, history: bytes) -> None:
    job = json.loads(server.ask("/api/v1/jobs?family=spline", history, "text/csv"))
    while job["status"] in ("queued", "running"):
        time.sleep(0.1)
        job = json.loads(server.ask(f"/api/v1/jobs/{job['id']}"))
    if job["status"] != "done":
        raise SystemExit(f"the job failed: {job}")


def reload_once(server: Server) -> None:
    """SIGHUP reads every model's file again."""
    os.kill(server.pid, signal.SIGHUP)
    time.sleep(0.05)


def tail_during(load: Load, seconds: int, work: Callable[[], object]) -> float:
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(load.run, seconds)
        while not result.done():
            work()
        return result.result().p99_ms


def measure_tails(source: Path, turbine: Turbine, options: argparse.Namespace) -> bool:
    models, small = source.with_name("busy"), source.with_name("small.json")
    names = copy_models(source, models, RELOADED_MODELS)
    small.write_bytes(encode(turbine.readings[0] | {"asset": names[0]}))
    named = Turbine("", [each | {"asset": names[1]} for each in turbine.readings])
    large, history = (
        named.large_body(),
        named.write_history(models.with_suffix(".csv")).read_bytes(),
    )
    space, met = memoryview(bytearray(2 * len(large))), []
    with servers.solvane(models) as server:
        works: dict[str, Callable[[], object]] = {
            "quiet": lambda: time.sleep(0.1),
            "60 MB bodies": lambda: post_large(server, large, NDJSON, space),
            f"reloads of {RELOADED_MODELS:,} models": lambda: reload_once(server),
            "training jobs": lambda: train_once(server, history),
        }
        for title, load in (
            ("32 connections, flat out", Load(server.url(), small, 32)),
            ("4 connections, pausing 1 ms", Load(server.url(), small, 4, pause_ms=1)),
        ):
            tails: dict[str, list[float]] = {name: [] for name in works}
            for name in [*works] * options.rounds:
                tails[name].append(tail_during(load, options.seconds, works[name]))
            for name in [*works][1:]:
                pair = {f"during {name}": tails[name], "quiet": tails["quiet"]}
                met.append(compare(f"Small requests on {title}: p99 in ms", pair, 3, at_most=True))
    return all(met)


def main() -> int:
    options = read_options(__doc__, ["workers", "models", "tails"])
    turbine, met = turkish(), []
    with tempfile.TemporaryDirectory() as name:
        models = Path(name) / "turkish"
        turbine.train(models)
        if "workers" in options.only:
            met.append(measure_workers(models, turbine, options.rounds))
            other = inland()
            other.train(models.with_name("inland"))
            met.append(measure_workers(models.with_name("inland"), other, options.rounds))
        if "models" in options.only:
            met.append(measure_models(models, turbine, options))
        if "tails" in options.only:
            met.append(measure_tails(models, turbine, options))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
