"""Too many, too slow and too much: each is refused, and the daemon goes on. All on loopback."""

import gzip
import re
import resource
import select
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from access import bearer, make_token
from harness import IS_SANITIZED, NDJSON, SCORE, Daemon, post_head, read_reply, wait_until

GOOD = b'{"asset":"T1","wind_speed":8}\n'
PROBE = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"
HEAVY = gzip.compress(GOOD * 20_000 + b"\n" * 100)
MIB = 1 << 20


def metric(daemon, name):
    text = daemon.request("GET", "/metrics").body.decode()
    return float(re.search(rf"^{name} (.*)", text, re.M)[1])


def gauge(daemon, name):
    return metric(daemon, f"solvane_http_{name}")


def trickle(connection, byte):
    """Sends a byte at a time until there is a reply, and returns it."""
    for _ in range(300):
        if select.select([connection], [], [], 0.1)[0]:
            return read_reply(connection)
        connection.sendall(byte)
    raise AssertionError("it was never refused")


@pytest.mark.parametrize(
    "flag, status", [("--max-connections", 503), ("--max-client-connections", 429)]
)
def test_past_the_connections_only_probes_are_served(flag, status):
    with Daemon(flag, 3) as running:
        with ExitStack() as held:
            for _ in range(3):
                read_reply(held.enter_context(running.send_raw(PROBE)))
            refusal = running.post(GOOD)
            assert (refusal.status, refusal.headers["Retry-After"]) == (status, "1")
            assert read_reply(held.enter_context(running.send_raw(b""))).status == status
            for number in range(700):
                held.enter_context(running.send_raw(b"GET / HT"))
                assert number % 50 or running.request("GET", "/readyz").status == 200
        wait_until(lambda: running.post(GOOD).status == 200)


@pytest.mark.parametrize(
    "start, byte",
    [
        (b"", b"G"),
        (b"GET /healthz HTTP/1.1\r\nX: ", b"x"),
        (post_head(5000), b" "),
        (post_head(0).replace(b"Content-Length: 0", b"Transfer-Encoding: chunked"), b"1\r\n \r\n"),
    ],
    ids=["line", "header", "body", "chunks"],
)
@pytest.mark.parametrize("is_reused", [False, True])
def test_a_slow_request_gets_408(start, byte, is_reused):
    limits = ["--header-timeout", 1, "--max-client-connections", 5]
    with Daemon(*limits) as running, running.send_raw(PROBE * is_reused) as slow:
        assert not is_reused or read_reply(slow).status == 200
        slow.sendall(start)
        reply = trickle(slow, byte)
        assert (reply.status, reply.json["code"]) == (408, "too_slow")


def test_a_resting_connection_and_a_steady_upload_are_left_alone():
    with Daemon("--header-timeout", 1) as running, running.send_raw(PROBE) as resting:
        read_reply(resting)
        with running.send_raw(post_head(20 * 3000)) as steady:
            for _ in range(20):
                time.sleep(0.1)
                steady.sendall(GOOD * 100)
            assert read_reply(steady).status == 200
        resting.sendall(PROBE)
        assert read_reply(resting).status == 200


def test_a_large_body_cannot_hold_its_memory_at_a_crawl():
    with Daemon("--header-timeout", 1, "--max-in-flight", "64MiB") as running:
        with running.send_raw(post_head(59 * MIB)) as hog:
            wait_until(lambda: gauge(running, "in_flight_bytes") >= 59 * MIB)
            assert running.post(GOOD).status == 200
            assert "bytes a second" in trickle(hog, b" " * 1000).json["error"]
        wait_until(lambda: gauge(running, "in_flight_bytes") == 0)


def test_a_reply_that_is_not_read_is_cut_off(models):
    packed = gzip.compress(GOOD * 400_000)
    with Daemon("--models", models, "--transfer-timeout", 1, "--idle-timeout", 600) as running:
        with running.send_raw(post_head(len(packed)) + packed) as deaf:
            deaf.recv(1)
            wait_until(lambda: gauge(running, "in_flight_bytes") == 0)


def test_each_client_has_its_own_rate(tmp_path):
    greedy, modest = (bearer(make_token(tmp_path, name, "read")) for name in "ab")
    with Daemon("--state", tmp_path, "--max-rate", 2) as running:
        for headers, usual in ((greedy, 200), (bearer("a guess"), 401)):
            replies = [running.request("GET", "/v2", None, headers) for _ in range(40)]
            assert [reply.status for reply in replies[:4]] == [usual] * 4
            refusals = [reply for reply in replies if reply.status == 429]
            assert len(refusals) > 10 and refusals[0].headers["Retry-After"] == "1"
        assert running.request("GET", "/v2", None, modest).status == 200
        assert running.request("GET", "/healthz").status == 200
        wait_until(lambda: running.request("GET", "/v2", None, greedy).status == 200)


def abuse(daemon, number):
    """One bad request. Returns its status, or None if it leaves first."""
    kind = number % 6
    if kind == 0:
        return daemon.post(b'{"a":' + b"[" * 50_000).status
    if kind == 1:
        return daemon.request("POST", "/v2/models/T1/infer", b'{"a":' + b"[" * 50_000).status
    if kind == 2:
        return daemon.post(gzip.compress(b" " * 9 * MIB, 1)).status
    with daemon.send_raw(post_head((9 * MIB, MIB, len(HEAVY))[kind - 3]) + HEAVY) as connection:
        return read_reply(connection).status if kind == 3 else None


def flood(daemon, count):
    """Keeps 80 requests under way, against a queue of four. Returns the statuses."""
    statuses = Counter()
    request = post_head(len(HEAVY), f"Content-Type: {NDJSON}\r\nConnection: close\r\n") + HEAVY
    for turn in range(count // 80):
        with ExitStack() as held:
            clients = [held.enter_context(daemon.send_raw(b"")) for _ in range(80)]
            for client in clients:
                client.sendall(request)
            assert (
                daemon.request("GET", ("/healthz", "/readyz", "/metrics")[turn % 3]).status == 200
            )
            statuses.update(read_reply(client).status for client in clients)
    return statuses


@pytest.mark.threaded
def test_a_storm_under_a_memory_cap_leaves_no_mark(models):
    limits = "--threads 1 --max-queued 4 --max-body 8MiB --max-in-flight 32MiB --header-timeout 2"
    with Daemon("--models", models, *limits.split()) as running:
        if not IS_SANITIZED:
            running.post(HEAVY)
            cap = running.memory("VmData") + 192 * MIB
            resource.prlimit(running.process.pid, resource.RLIMIT_DATA, (cap, cap))
        statuses, resident = Counter(), []
        for _ in range(2 if IS_SANITIZED else 6):
            with ExitStack() as held, ThreadPoolExecutor(4) as pool:
                for start in (b"POST / HT", post_head(50_000)) * 50:
                    held.enter_context(running.send_raw(start))
                assert set(pool.map(abuse, [running] * 24, range(24))) <= {400, 413, 503, None}
                statuses += flood(running, 800)
            wait_until(lambda: gauge(running, "connections") == 1)
            assert running.request("POST", SCORE, GOOD).status == 200
            assert gauge(running, "in_flight_bytes") == gauge(running, "queued_requests") == 0
            resident.append(running.memory("VmRSS"))
        print(statuses, [size // MIB for size in resident], running.memory("VmHWM") // MIB)
        assert set(statuses) == {200, 503} and statuses.total() >= 10 * statuses[200]
        assert IS_SANITIZED or min(resident[-2:]) < max(resident[:2]) + 8 * MIB
        assert IS_SANITIZED or running.memory("VmHWM") < 128 * MIB


@pytest.mark.threaded
def test_work_that_nobody_waits_for_is_dropped(models):
    packed = gzip.compress(b"[" + b'{"asset":"T1"},' * 3_000_000 + b"0]")
    with Daemon("--models", models, "--threads", 1, "--stop-timeout", 0) as running:
        for _ in range(900):
            running.send_raw(post_head(len(packed)) + packed).close()
        wait_until(lambda: gauge(running, "queued_requests") == 0)
        assert running.post(GOOD * 1000).status == 200
        text = running.request("GET", "/metrics").body.decode()
        assert int(re.search(r'score",code="499"} (\d+)', text)[1]) > 600


def test_the_metric_of_memory_is_the_kernels_figure():
    with Daemon() as running:
        figure = metric(running, "process_resident_memory_bytes")
        assert figure == pytest.approx(running.memory("VmRSS"), rel=0.3)


def test_a_get_cannot_claim_memory(daemon):
    with daemon.send_raw(PROBE[:-2] + b"Content-Length: 60000\r\n\r\n") as connection:
        assert read_reply(connection).status == 413
    assert daemon.request("GET", "/healthz", "{}").status == 200


def test_log_entries_count_against_the_memory_in_flight():
    entry = b'{"asset":"T1","start":1700000000}'
    with Daemon("--max-in-flight", "1MiB") as running:
        assert running.api("POST", "events", (entry + b"\n") * 10_000, 413)["code"] == "too_large"
        reply = running.api("POST", "events", b'[%s,{"a":"%s"}]' % (entry, b"x" * 70_000))
        assert (reply["stored"], reply["errors"][0]["error"]) == (
            1,
            "an entry may be at most 65536 bytes",
        )
        assert running.api("POST", "events", b"[" * 100, 400)["code"] == "too_deep"
