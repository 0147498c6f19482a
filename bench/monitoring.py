"""Durable ingest, the event stream, queries and memory, with 1,000 assets."""

import argparse
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import servers
from fleet import ASSETS, NAMES, START, Audience, Client, Fleet
from report import MIB, judged, race, timer

BARE = servers.SOLVANE.with_name("bare_sqlite")
MOST_MEMORY = 150 * MIB
SOAK_SECONDS = 600


def race_ingest(
    fleet: Fleet,
    folder: Path,
    title: str,
    feeds: list[list[bytes]],
    order: str,
    target: float = 0.6,
) -> bool:
    """Each feed is one client's, which waits for a reply before it sends more."""
    state, batch = folder / "state", feeds[0][0].count(b"\n")
    rows = batch * sum(map(len, feeds))

    def send(server: servers.Server, bodies: list[bytes]) -> None:
        client = Client(server)
        for body in bodies:
            client.ask("readings", body)

    def ours() -> float:
        shutil.rmtree(state, ignore_errors=True)
        with servers.solvane(fleet.models, state) as server, ThreadPoolExecutor(len(feeds)) as pool:
            seconds = timer(lambda: list(pool.map(partial(send, server), feeds)))()
            if Client(server).stored() != rows:
                raise SystemExit("not every reading was stored")
        return seconds

    def bare() -> float:
        command = [str(BARE), str(state / "solvane.db"), str(state / "bare.db"), order, str(batch)]
        return float(subprocess.run(command, check=True, capture_output=True).stdout)

    return race(f"{title}, {rows:,} rows", ours, bare, 5, target)


def ingest(fleet: Fleet, folder: Path) -> bool:
    print("Durable ingest: Solvane, bare SQLite with a commit for each request, ratio of speeds")

    def live(clients: int, batch: int, ticks: int) -> list[list[bytes]]:
        return [
            [
                fleet.body(range(first, first + batch), range(tick, tick + 1))
                for tick in range(ticks)
                for first in range(client * batch, ASSETS, clients * batch)
            ]
            for client in range(clients)
        ]

    weeks = [fleet.body([asset], range(1000)) for asset in range(ASSETS)]
    loads = [
        ("1 client, 1,000 assets a request", live(1, 1000, 300), "time, asset"),
        ("4 clients, 250 assets a request", live(4, 250, 300), "time, asset"),
        ("20 clients, 1 reading a request", live(20, 1, 30), "time, asset"),
        ("1 client, a week a request", [weeks], "asset, time"),
        ("4 clients, a week a request", [weeks[at::4] for at in range(4)], "asset, time"),
    ]
    race_ingest(fleet, folder, "1 client, 1 reading a request", live(1, 1, 5), "time, asset", 0)
    return all([race_ingest(fleet, folder, *load) for load in loads])


def stream(fleet: Fleet, folder: Path) -> bool:
    with servers.solvane(fleet.models, folder / "streamed") as server:
        client, audience, seconds = Client(server), Audience(server, [""] * 1000), []
        for number in range(20):
            start = time.perf_counter()
            client.ask("readings", fleet.tick(number))
            audience.hear(ASSETS * (number + 1))
            seconds.append(time.perf_counter() - start)
        peak = server.memory("VmHWM")
        audience.close()
    met = set(audience.counts) == {20 * ASSETS} and peak < MOST_MEMORY
    print(
        f"1,000 stream readers: each has all of the fleet's 1,000 verdicts "
        f"{statistics.median(seconds):.2f} s after they are sent; {peak / MIB:.0f} MiB at most; "
        + judged(met, "none lost, under 150 MiB")
    )
    return met


def queries(fleet: Fleet, folder: Path) -> bool:
    print("Queries, 50 of each: on 10 million readings, on 1 million, ratio of speeds")
    with (
        servers.solvane(fleet.models, folder / "large") as large,
        servers.solvane(fleet.models, folder / "small") as small,
    ):
        for server, ticks in (large, 10_000), (small, 1000):
            client = Client(server)
            for first in range(0, ticks, 100):
                for asset in range(0, ASSETS, 100):
                    body = fleet.body(range(asset, asset + 100), range(first, first + 100))
                    client.ask("readings", body)
            if client.stored() != ticks * ASSETS:
                raise SystemExit("not every reading was stored")

        def ask(server: servers.Server, route: str, ticks: int) -> None:
            client = Client(server)
            for turn in range(50):
                day = time.strftime("%F", time.gmtime(START + 600 * (144 + turn * ticks // 70)))
                client.ask(route.format(asset=NAMES[turn * 20], day=f"from={day}&to={day}"))

        routes = "assets", "assets?{day}", "assets/{asset}/readings?{day}"
        routes_too = "assets/{asset}/losses?{day}", "alarms?{day}&limit=100"
        met = [
            race(route, timer(ask, large, route, 10_000), timer(ask, small, route, 1000), 5, 0.5)
            for route in routes + routes_too
        ]
        peak = large.memory("VmHWM")
    print(f"  {peak / MIB:.0f} MiB at most; {judged(peak < MOST_MEMORY, 'under 150 MiB')}")
    return all(met) and peak < MOST_MEMORY


def soak(fleet: Fleet, folder: Path) -> bool:
    """Flat means that the last fifth is within 5% of the second, by which the caches are full."""
    with servers.solvane(fleet.models, folder / "soaked") as server:
        client, audience = Client(server), Audience(server, ["?asset=" + name for name in NAMES])
        sizes: list[int] = []
        end = time.monotonic() + SOAK_SECONDS
        while time.monotonic() < end:
            client.ask("readings", fleet.tick(len(sizes)))
            audience.hear(len(sizes) + 1)
            if len(sizes) % 10 == 0:
                asset = f"assets/{NAMES[len(sizes) % ASSETS]}"
                for route in "assets", "alarms?open=true", asset + "/readings", asset + "/losses":
                    client.ask(route)
            sizes.append(server.memory("VmRSS"))
        peak, fifth = server.memory("VmHWM"), len(sizes) // 5
        audience.close()
    early, late = statistics.median(sizes[fifth : 2 * fifth]), statistics.median(sizes[-fifth:])
    met = peak < MOST_MEMORY and late < 1.05 * early
    print(
        f"A soak of {SOAK_SECONDS} s, {len(sizes) * ASSETS:,} readings, with 1,000 readers and "
        f"queries: {early / MIB:.0f} MiB in its second fifth, {late / MIB:.0f} in its last, "
        f"{peak / MIB:.0f} at most; " + judged(met, "flat, under 150 MiB")
    )
    return met


def main() -> int:
    parts = {part.__name__: part for part in (ingest, stream, queries, soak)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    chosen = parser.parse_known_args()[0].only or parts
    subprocess.run(["ninja", "--quiet", "-C", str(BARE.parent), BARE.name], check=True)
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    # Beside the program, as the temporary folder may be in memory, where a sync costs nothing.
    with tempfile.TemporaryDirectory(dir=BARE.parent) as folder:
        fleet = Fleet(Path(folder))
        return 0 if all([parts[name](fleet, Path(folder)) for name in chosen]) else 1


if __name__ == "__main__":
    sys.exit(main())
