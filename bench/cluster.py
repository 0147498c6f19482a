"""A cluster's ingest beside plain JetStream, each node's share, and what a reading costs."""

import argparse
import json
import os
import re
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from clusters import Cluster, Servers
from fleet import ASSETS, START, Fleet
from report import race
from servers import SOLVANE

SENDER = SOLVANE.with_name("sender")
WINDOW = 512
ROUNDS = 5


class Feed:
    """Files of messages, each of which goes on in time from the last."""

    def __init__(self, fleet: Fleet, folder: Path, step: int = 600) -> None:
        self.fleet, self.path, self.tick, self.step = fleet, folder / "messages", 0, step

    def write(self, ticks: int, batch: int) -> int:
        with self.path.open("wb") as file:
            for tick in range(self.tick, self.tick + ticks):
                times = (b"%d," % (START + step * tick) for step in (600, self.step))
                lines = self.fleet.tick(tick).replace(next(times), next(times)).splitlines()
                for first in range(0, ASSETS, batch):
                    part = b",".join(lines[first : first + batch])
                    file.write(part + b"\n" if batch == 1 else b"[" + part + b"]\n")
        self.tick += ticks
        return ticks * ASSETS

    def send(self, window: int, *target: Any) -> float:
        command = [str(each) for each in (SENDER, self.path, window, *target)]
        return float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)

    def post(self, cluster: Cluster, window: int) -> float:
        return self.send(window, "http", *(node.port for node in cluster.nodes))


def judged_by(node: Any) -> int:
    text = node.request("GET", "/metrics").body.decode()
    return sum(map(int, re.findall(r'^solvane_readings_total{mode="stored".*} (\d+)', text, re.M)))


def check_stored(cluster: Cluster, wanted: int) -> None:
    if sum(item["readings"] for item in cluster.nodes[0].items("assets")) != wanted:
        raise SystemExit("not every reading was stored")


def race_ingest(cluster: Cluster, feed: Feed, way: str, batch: int, target: float) -> bool:
    ticks, window = (60, WINDOW) if batch == 1 else (100, 8)
    url = cluster.servers.url

    def ours() -> float:
        rows = feed.write(ticks, batch)
        wanted, start = sum(map(judged_by, cluster.nodes)) + rows, time.perf_counter()
        if way == "HTTP":
            return feed.post(cluster, window)
        feed.send(window, "nats", url, "solvane.readings")
        while sum(map(judged_by, cluster.nodes)) < wanted:
            time.sleep(0.05)
        return time.perf_counter() - start

    def plain() -> float:
        time.sleep(1.5)  # for the cluster's work in the background to end
        return feed.send(window, "nats", url, "plain")

    title = f"{way}, {ticks * ASSETS:,} readings, {batch} a message"
    met = race(title, ours, plain, ROUNDS, target)
    check_stored(cluster, feed.tick * ASSETS)
    return met


def ingest(fleet: Fleet, folder: Path) -> bool:
    print("Ingest by 3 nodes on 3 NATS servers: Solvane, plain JetStream, ratio of speeds")
    with Servers() as servers, Cluster(servers, "--models", fleet.models) as cluster:
        with servers.client() as client:
            stream = {"name": "PLAIN", "subjects": ["plain"], "num_replicas": 3}
            if "error" in json.loads(client.request("$JS.API.STREAM.CREATE.PLAIN", stream)):
                raise SystemExit("cannot make the plain stream")
        feed = Feed(fleet, folder)
        loads = [("HTTP", 1, 0.5), ("NATS", 1, 0.5), ("HTTP", 1000, 0), ("NATS", 1000, 0)]
        return all([race_ingest(cluster, feed, *load) for load in loads])


def processor_seconds(process: Any) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure_copies(node: Any) -> tuple[int, int]:
    """The readings in its copies, and the bytes of their pages."""
    query = (
        "SELECT (SELECT count(*) FROM readings), sum(pgsize) FROM dbstat WHERE name = 'readings'"
    )
    rows = size = 0
    for path in node.state.glob("cluster/partitions/*/solvane.db"):
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            count, pages = database.execute(query).fetchone()
            rows, size = rows + count, size + pages
    return rows, size


def archived_bytes(servers: Servers, partitions: int) -> int:
    """Of one replica of the segments and the snapshots."""
    return sum(servers.stream(f"SOLVANE_ARCHIVE_{n}")["state"]["bytes"] for n in range(partitions))


def percents(values: list[Any]) -> str:
    return " ".join(f"{100 * value / sum(values):3.0f}%" for value in values).ljust(15)


def shares(fleet: Fleet, folder: Path) -> None:
    print("Each node's share of a million one-second readings, 1,000 a request, and their cost")
    print("  nodes  judged          processor       rows            readings/s  us: nodes  NATS")
    flags = ["--models", fleet.models, "--publish-only-anomalies"]
    for count in (1, 2, 3):
        with Servers() as servers, Cluster(servers, *flags, nodes=count) as cluster:
            feed = Feed(fleet, folder, step=1)
            rows = feed.write(1000, 1000)
            processes = [node.process for node in cluster.nodes] + servers.processes
            before = [processor_seconds(process) for process in processes]
            seconds = feed.post(cluster, 1)
            time.sleep(1.5)
            used = [processor_seconds(each) - was for each, was in zip(processes, before)]
            check_stored(cluster, rows)
            stored, sizes = zip(*map(measure_copies, cluster.nodes))
            print(
                f"  {count:5}  {percents([judged_by(node) for node in cluster.nodes])}",
                f"{percents(used[:count])} {percents(list(stored))} {rows / seconds:10,.0f}",
                f"{1e6 * sum(used[:count]) / rows:10.1f} {1e6 * sum(used[count:]) / rows:5.1f}",
            )
            if count == 3:
                journal = [servers.stream(f"SOLVANE_JOURNAL_{n}")["state"] for n in range(12)]
                each = sum(state["bytes"] / state["messages"] for state in journal) / ASSETS
                print(
                    f"  bytes a reading: {sum(sizes) / rows:.0f} in a node's copy,",
                    f"{archived_bytes(servers, 12) / rows:.0f} in the archive, {each:.0f} in the",
                    f"journal; {max(n.memory('VmHWM') for n in cluster.nodes) >> 20} MiB a node",
                )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("ingest", "shares"))
    only = parser.parse_args().only
    subprocess.run(["ninja", "-C", SOLVANE.parent, SENDER.name], check=True, stdout=sys.stderr)
    with tempfile.TemporaryDirectory() as name:
        fleet = Fleet(Path(name))
        met = only == "shares" or ingest(fleet, Path(name))
        if only != "ingest":
            shares(fleet, Path(name))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
