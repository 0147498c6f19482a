"""A steady load on a cluster, and the failures that it must come through."""

import contextlib
import http.client
import itertools
import random
import signal
import threading
import time

from harness import wait_until
from live import feed, spoil

BATCH = 5


def stops_and_starts(asset, count, seed):
    rows = feed(count, asset, start=1_500_000_000, seed=seed)
    for first in range(20 + seed, count, 90):
        spoil(rows, first, first + 8, power=0)
    return rows


class Load:
    """Gateways that each send one asset's readings in order, and retry on any node until a 200."""

    def __init__(self, cluster, gateways=12, count=20_000):
        self.cluster, self.is_over, self.faults = cluster, False, []
        self.rows = {f"L{n}": stops_and_starts(f"L{n}", count, n) for n in range(gateways)}
        self.verdicts = {asset: [] for asset in self.rows}
        self.acknowledged = {asset: [] for asset in self.rows}
        self.paused = None
        self.threads = [threading.Thread(target=self.send, args=[asset]) for asset in self.rows]

    def try_once(self, node, rows):
        with contextlib.suppress(OSError, http.client.HTTPException):
            reply = node.post(rows, path="readings")
            if reply.status == 200:
                return reply.json
            if reply.status != 503 or "Retry-After" not in reply.headers:
                self.faults.append(reply.body)
        return None

    def send(self, asset):
        dice, verdicts = random.Random(asset), self.verdicts[asset]
        while rows := self.rows[asset][len(verdicts) : len(verdicts) + BATCH]:
            nodes = [node for node in self.cluster.nodes if node is not self.paused]
            nodes = [node for node in nodes if hasattr(node, "port")]
            sent = time.monotonic()
            if got := self.try_once(dice.choice(nodes), rows):
                verdicts += got
                self.acknowledged[asset].append((sent, time.monotonic()))
            if self.is_over and (got or self.faults):
                return
            time.sleep(0.05)

    def resumes(self, since):
        """Waits until every gateway has had a 200 for a later request. Returns the longest wait."""

        def waits():
            found = []
            for times in self.acknowledged.values():
                ends = [since] + [end for _, end in times if end > since]
                found.append(max((b - a for a, b in itertools.pairwise(ends)), default=0))
                if sum(sent > since for sent, _ in times) < 3:
                    return None
            return found

        return max(wait_until(waits))

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, failure, *_):
        self.is_over = True
        self.faults += ["abandoned"] * bool(failure)
        for thread in self.threads:
            thread.join()


def come_through_failures(cluster, load):
    """Yields each failure's name, and the longest that any gateway then waited for a verdict."""

    def after(name, since):
        wait = load.resumes(since)
        cluster.settle()
        return name, max(wait, load.resumes(since))

    load.resumes(time.monotonic())
    since = time.monotonic()
    cluster.kill(cluster.nodes[0])
    yield after("a node is killed", since)

    since = time.monotonic()
    cluster.servers.kill(cluster.servers.leader_of("SOLVANE_JOURNAL_0"))
    yield after("a NATS server is killed", since)

    since = time.monotonic()
    cluster.add()
    yield after("a node starts with an empty disk", since)

    sleeper = load.paused = cluster.nodes[0]
    since = time.monotonic()
    sleeper.process.send_signal(signal.SIGSTOP)
    wait_until(lambda: cluster.shares(cluster.nodes[1]) == [cluster.partitions // 2] * 2)
    sleeper.process.send_signal(signal.SIGCONT)
    load.paused = None
    yield after("a node is paused past its lease", since)

    since = time.monotonic()
    cluster.stop(cluster.nodes[0])
    yield after("a node is stopped", since)
