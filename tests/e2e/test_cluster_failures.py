"""Nodes and NATS servers that die, pause, lose their disks or refuse, all on loopback."""

import collections
import contextlib
import json
import os
import shutil
import signal
import socket
import struct
import threading
import time

import pytest
from access import make_certificate
from clusters import Cluster, Servers
from harness import BUILD, IS_SANITIZED, NDJSON, Daemon, ndjson, solvane, wait_until
from live import Receiver, Stream, feed, spoil
from nats_accounts import make_operator
from outages import Load, come_through_failures, stops_and_starts

pytestmark = pytest.mark.threaded

LISTEN = ["--listen", "127.0.0.1:0"]


def as_first_given(verdicts):
    """A reading that was stored but not acknowledged comes back as a duplicate."""
    return [dict(each.items() - {("arrival", "duplicate")}) for each in verdicts]


def test_nothing_acknowledged_is_lost_and_no_alarm_is_doubled(farm):
    with Receiver() as receiver, Servers() as servers, Daemon("--models", farm) as single:
        flags = ["--models", farm, "--webhook", receiver.url, "--partitions", 6]
        flags += ["--webhook-gather", 0, "--webhook-max-age", "36500d"]
        with Cluster(servers, *flags) as cluster:
            with Load(cluster) as load:
                waits = dict(come_through_failures(cluster, load))
            assert not load.faults
            # The leases and NATS's elections set these, and not the speed of the machine.
            assert IS_SANITIZED or max(waits.values()) < 15, waits
            for asset, verdicts in load.verdicts.items():
                wanted = single.store(load.rows[asset][: len(verdicts)])
                assert as_first_given(verdicts) == wanted
                route = f"assets/{asset}/readings"
                assert cluster.nodes[0].items(route) == single.items(route)
            alarms = single.items("alarms")
            assert len(alarms) > 30
            assert cluster.nodes[1].items("alarms") == alarms
            assert cluster.nodes[1].items("assets") == single.items("assets")

            def raised():
                messages = {(each["id"], json.dumps(each)) for each in receiver.messages(1)}
                ids = [alarm["id"] for _, text in messages for alarm in json.loads(text)["alarms"]]
                return len(set(ids)) == len(alarms) and ids

            assert sorted(wait_until(raised)) == sorted(alarm["id"] for alarm in alarms)
            told = collections.Counter(streamed_raisings(cluster.nodes[0], len(alarms)))
            assert told == {alarm["id"]: 1 for alarm in alarms}


def streamed_raisings(node, count):
    with Stream(node, "?only=alarms", "0") as stream:
        found = []
        for event in stream:
            found += [event["data"]["id"]] * (event["data"].get("end", 0) is None)
            if len(set(found)) == count:
                return found


def test_with_no_quorum_readings_get_503_and_scoring_goes_on(farm):
    rows = feed(3)
    with Servers() as servers, Cluster(servers, "--models", farm, "--partitions", 2) as cluster:
        cluster.nodes[0].store(rows[0])
        servers.kill(0, 1)
        for node, row in zip(cluster.nodes, (rows[0], rows[1], rows[1])):
            assert node.store(row, 503)["code"] == "cluster"
        text = (farm / "T1" / "1.json").read_text()
        assert cluster.nodes[0].api("PUT", "models/other", text, 503)["code"] == "cluster"
        servers.kill()
        cluster.stop(first := cluster.nodes[0])
        cluster.add(first.state)
        cluster.add()
        for node in cluster.nodes:
            assert node.store(rows[1], 503)["code"] == "cluster"
            assert node.verdict(asset="T1", wind_speed=8)["expected"] > 0
            assert node.request("GET", "/readyz").status == 200
        servers.start()
        wait_until(lambda: cluster.nodes[-1].post(rows[1:], path="readings").status == 200)
        cluster.settle()
        assert len(cluster.nodes[0].items("assets/T1/readings")) == 3


def test_a_node_cannot_write_after_another_has_claimed_its_partition(farm):
    rows = feed(2)
    flags = ["--models", farm, "--partitions", 1]
    with Servers(1) as servers, Cluster(servers, *flags, nodes=1) as cluster:
        (node,) = cluster.nodes
        node.store(rows[0])
        with servers.client() as rival:
            claim = json.loads(rival.request("$SOLVANE.journal.0", struct.pack("<4Q", 3, 0, 0, 0)))
        assert "another node has written" in node.store(rows[1], 503)["error"]
        assert servers.stream("SOLVANE_JOURNAL_0")["state"]["last_seq"] <= claim["seq"] + 1
        assert "arrival" not in node.store(rows[1])


def store_long(daemon, rows):
    reply = daemon.post(ndjson(rows), NDJSON, path="readings")
    assert reply.status == 200, reply.body
    return reply.body


def whole(daemon, assets):
    """Every reading counts towards a plot, and towards the losses of a part of a day."""
    routes = [f"assets/{asset}/{part}" for asset in assets for part in ("plot", "curve")]
    routes += ["assets?from=2017-09-01T05:00:00Z", "alarms?limit=10000"]
    replies = [daemon.request("GET", f"/api/v1/{route}") for route in routes]
    return all(reply.status == 200 for reply in replies) and [reply.body for reply in replies]


@pytest.mark.figures
def test_a_long_history_is_rebuilt_from_snapshots_and_the_archive(farm):
    assets = ["A", "B", "C", "D"]
    history = [stops_and_starts(asset, 90_000, seed) for seed, asset in enumerate(assets)]
    flags = ["--models", farm, "--partitions", 1]
    with Daemon(*flags) as single, Servers() as servers, Cluster(
        servers, *flags, nodes=1
    ) as cluster:

        def store(rows):
            assert store_long(cluster.nodes[-1], rows) == store_long(single, rows)

        def go_on(first, end):
            for start in range(first, end, 5000):
                store([row for rows in history for row in rows[start : start + 5000]])
                store([history[0][start // 2] | {"power": 7}, history[1][start // 3]])

        go_on(0, 10_000)
        cluster.stop(behind := cluster.nodes[0])
        cluster.add()
        go_on(10_000, 85_000)
        wait_until(lambda: servers.stream("SOLVANE_JOURNAL_0")["state"]["first_seq"] > 20)
        cluster.kill(cluster.nodes[0])
        # An old correction and an old repeat need segments that the new node has yet to fetch.
        cluster.add()
        go_on(85_000, 90_000)
        assert wait_until(lambda: whole(cluster.nodes[0], assets)) == whole(single, assets)
        cluster.kill(cluster.nodes[0])
        cluster.add(behind.state)
        assert wait_until(lambda: whole(cluster.nodes[0], assets)) == whole(single, assets)
        assert "all of its readings" not in cluster.nodes[0].log


@pytest.mark.figures
def test_the_archive_drops_expired_readings_and_keeps_the_rest(farm):
    flags = ["--models", farm, "--partitions", 1, "--retention", 2]
    with Servers(1) as servers, Cluster(servers, *flags, nodes=1) as cluster:

        def archived(kind):
            subjects = servers.stream("SOLVANE_ARCHIVE_0")["state"].get("subjects", {})
            return f"$SOLVANE.archive.0.{kind}" in subjects

        store_long(cluster.nodes[0], feed(1, "quiet") + feed(250_000, "busy", step=1))
        wait_until(lambda: archived("segments") and archived("snapshots"))
        wait_until(lambda: not archived("segments"))
        before = cluster.nodes[0].items("assets")
        cluster.kill(cluster.nodes[0])
        assert cluster.add().items("assets") == before
        assert len(cluster.nodes[0].items("assets/quiet/readings")) == 1


def test_a_webhook_that_waits_is_sent_by_the_next_node_with_the_same_id(farm):
    with Receiver(500) as receiver, Servers(1) as servers:
        flags = ["--models", farm, "--partitions", 1, "--webhook", receiver.url]
        flags += ["--webhook-gather", 0, "--webhook-max-age", "36500d"]
        with Cluster(servers, *flags, nodes=1) as cluster:
            cluster.nodes[0].store(spoil(feed(20), 10, None, power=0))
            wait_until(lambda: receiver.posts)
            cluster.kill(cluster.nodes[0])
            receiver.status = 204
            cluster.add()
            (message,) = receiver.messages(1)
    assert message == json.loads(receiver.posts[0][1])
    assert {headers["X-Solvane-Id"] for headers, *_ in receiver.posts} == {message["id"]}


def test_a_damaged_copy_is_made_again(farm):
    flags = ["--models", farm, "--partitions", 1]
    with Servers(1) as servers, Cluster(servers, *flags, nodes=1) as cluster:
        (node,) = cluster.nodes
        node.store(feed(50))
        cluster.stop(node)
        (node.state / "cluster" / "partitions" / "0" / "solvane.db").write_bytes(b"junk" * 5000)
        cluster.add(node.state)
        cluster.settle()
        assert len(cluster.nodes[0].items("assets/T1/readings")) == 50


def test_if_nats_loses_everything_the_nodes_copies_can_be_imported(farm):
    flags = ["--models", farm, "--partitions", 1]
    with Servers(1) as servers, Cluster(servers, *flags, nodes=1) as cluster:
        (node,) = cluster.nodes
        node.store(feed(50))
        cluster.stop(node)
        servers.kill()
        shutil.rmtree(servers.path(0, ""))
        servers.start()
        assert cluster.add(node.state).items("assets") == []
        (former,) = (node.state / "cluster").glob("former-*")
        flags = ["--state", former / "partitions" / "0", "--models", former / "models"]
        solvane("cluster", "import", "--nats", servers.url, *flags)
        assert len(cluster.nodes[0].items("assets/T1/readings")) == 50


SLOW_READER = {
    "LD_PRELOAD": str(BUILD / "libslow_reader.so"),
    "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
}


@contextlib.contextmanager
def every_answer_twice(servers):
    def repeat():
        with contextlib.suppress(AssertionError, OSError):
            while True:
                subject, body = client.receive()
                if (subject, body) not in seen:
                    seen.add((subject, body))
                    client.publish(subject, body)

    with servers.client() as client:
        seen, thread = set(), threading.Thread(target=repeat)
        client.subscribe("_INBOX.>")
        thread.start()
        try:
            yield seen
        finally:
            client.socket.shutdown(socket.SHUT_RDWR)
            thread.join()


def test_answers_that_come_too_late_are_dropped(farm):
    rows, flags = feed(20), ["--models", farm, "--partitions", 1]
    with Daemon(*flags) as single, Servers(1) as servers:
        with Cluster(servers, *flags, nodes=1) as cluster, every_answer_twice(servers) as repeated:
            cluster.stop(cluster.nodes[0])
            node = cluster.add(env=SLOW_READER)
            cluster.settle()
            assert [node.store(row) for row in rows] == [single.store(row) for row in rows]
            assert "the reader is slowed" in node.log and len(repeated) > len(rows)
            cluster.stop(node)


def test_a_node_stops_cleanly_while_messages_still_come(farm):
    flags = ["--models", farm, "--partitions", 1]
    with Servers(1) as servers, Cluster(servers, *flags, nodes=1) as cluster:
        for _ in range(3):
            node = cluster.add(env=SLOW_READER)
            cluster.settle()
            node.process.send_signal(signal.SIGTERM)
            with servers.client() as client:
                for _ in range(5000):
                    if node.process.poll() is None:
                        client.publish("$SOLVANE.heartbeats", "not a heartbeat")
                        time.sleep(0.002)
            assert "the reader is slowed" in node.log
            cluster.stop(node)


def test_credentials_and_tls_are_settings(farm, tmp_path):
    for folder in ("right", "wrong"):
        (tmp_path / folder).mkdir()
        make_certificate(tmp_path / folder, "localhost")
    cert, key = tmp_path / "right" / "cert.pem", tmp_path / "right" / "key.pem"
    extra = f'tls {{ cert_file: "{cert}", key_file: "{key}", ca_file: "{cert}", verify: true }}\n'
    extra += 'authorization { user: plant, password: "s3cret-word" }'
    with Servers(1, extra) as servers:
        flags = ["--partitions", 1, "--nats-tls-ca", cert, "--nats-user", "plant"]
        flags += ["--nats-tls-cert", cert, "--nats-tls-key", key, "--nats-password", "s3cret-word"]
        with Cluster(servers, "--models", farm, *flags, nodes=1) as cluster:
            assert cluster.nodes[0].store(feed(1))[0]["status"] == "normal"
            assert "s3cret" not in cluster.nodes[0].log
        for wrong, cause in [
            (["--nats-password", "s3cret-typo"], "Authorization"),
            (["--nats-tls-ca", tmp_path / "wrong" / "cert.pem"], "certificate"),
            (["--nats", servers.url.replace("127.0.0.1", "127.1")], "mismatch"),
            (["--nats-tls-ca", tmp_path / "none.pem"], "nats_tls_ca"),
            (["--partitions", 2], "made with 1 partitions"),
        ]:
            result = solvane("serve", *LISTEN, "--nats", servers.url, *flags, *wrong, status=1)
            assert cause in result.stderr and "s3cret" not in result.stderr


def test_a_credentials_file_is_a_setting(farm, tmp_path):
    (stranger := tmp_path / "stranger").mkdir()
    make_operator(stranger)
    with Servers(1, make_operator(tmp_path)) as servers:
        flags = ["--models", farm, "--partitions", 1, "--nats-creds"]
        with Cluster(servers, *flags, tmp_path / "user.creds", nodes=1) as cluster:
            assert cluster.nodes[0].store(feed(1))[0]["status"] == "normal"
        for folder, cause in [(stranger, "Authorization"), (tmp_path / "none", "nats_creds")]:
            wrong = ["--nats", servers.url, *flags, folder / "user.creds"]
            assert cause in solvane("serve", *LISTEN, *wrong, status=1).stderr


def test_a_nats_token_is_a_setting():
    with Servers(1, 'authorization { token: "s3cret-word" }') as servers:
        with Cluster(servers, "--partitions", 1, "--nats-token", "s3cret-word", nodes=1) as cluster:
            assert cluster.nodes[0].items("assets") == []


@pytest.mark.parametrize(
    "flags, cause",
    [
        (["--nats", "http://me:s3cret@127.0.0.1:1"], "nats must be"),
        (["--nats", "127.0.0.1:1", "--nats-password", "s3cret"], "needs nats_user"),
        (["--nats", "127.0.0.1:1", "--nats-tls-key", "key.pem"], "give both"),
        (["--nats", "127.0.0.1:1", "--partitions", 0], "from 1 to 256"),
    ],
)
def test_wrong_settings_are_named(flags, cause):
    message = solvane("serve", *LISTEN, *flags, status=2).stderr
    assert cause in message and "s3cret" not in message
