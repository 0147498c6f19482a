"""Server-sent events, on simulated feeds."""

import http.client
import threading

import pytest
from harness import Daemon, wait_until
from live import Stream, feed, spoil

pytestmark = pytest.mark.threaded


def kinds(events):
    return [(event["event"], event["data"].get("cause")) for event in events]


def test_each_filter_gets_its_own_events_in_order(live):
    queries = "", "?asset=b", "?only=anomalies", "?only=alarms"
    streams = [Stream(live, query) for query in queries]
    assert streams[0].response.headers["Content-Type"] == "text/event-stream"
    rows = spoil(feed(30, "a"), 5, 9, power=0)
    verdicts = live.store(rows)
    live.store(rows)
    verdicts += live.store(feed(1, "b"))
    everything = streams[0].take(33)
    assert [each["data"] for each in everything if each["event"] == "verdict"] == verdicts
    assert streams[1].take(1) == everything[-1:]
    assert streams[2].take(6) == [each for each in everything if each["data"].get("cause")]
    raised, ended = streams[3].take(2)
    assert raised["data"]["end"] is None and [ended["data"]] == live.items("alarms")
    live.api("POST", f"alarms/{ended['data']['id']}/ack", {"note": "seen"})
    assert streams[3].take(1)[0]["data"]["acknowledged"]["note"] == "seen"


def test_a_reader_resumes_where_it_left_off_even_across_a_restart(farm, tmp_path):
    rows, flags = spoil(feed(60), 30, 40, power=0), ("--models", farm, "--state", tmp_path)
    with Daemon(*flags) as daemon:
        stream = Stream(daemon)
        daemon.store(rows[:35])
        before = stream.take(36)
    assert list(stream) == []
    with Daemon(*flags) as daemon, Stream(daemon, last_id=before[9]["id"]) as resumed:
        daemon.store(rows[35:])
        after = resumed.take(52)
    assert after[:26] == before[10:]
    times = [each["data"]["time"] for each in after if each["event"] == "verdict"]
    assert times == [row["time"] for row in rows[10:]]


def test_after_a_restart_a_corrected_verdict_is_sent_only_as_its_correction(farm, tmp_path):
    with Daemon("--models", farm, "--state", tmp_path) as daemon:
        given = daemon.store(feed(2)) + daemon.store(feed(1, power=0))
    with Daemon("--models", farm, "--state", tmp_path) as daemon, Stream(
        daemon, last_id="0"
    ) as old:
        assert [event["data"] for event in old.take(2)] == given[1:]


def test_resuming_from_too_far_back_says_so_and_alarms_outlast_verdicts(farm):
    with Daemon("--models", farm, "--stream-backlog", 100) as daemon:
        daemon.store(spoil(feed(500), 5, 10, power=0))
        with Stream(daemon, last_id="1") as stream:
            assert kinds(stream.take(4))[:3] == [("gap", None), *[("alarm", "stop")] * 2]
        with Stream(daemon, "?only=alarms", last_id="1") as stream:
            assert kinds(stream.take(2)) == [("alarm", "stop")] * 2
        with Stream(daemon, last_id="99999") as stream:
            assert kinds(stream.take(1)) == [("gap", None)]


def test_a_reader_that_stalls_is_dropped_and_one_that_keeps_up_is_not(farm):
    rows, got = feed(100_000, start=1_600_000_200), []
    with Daemon("--models", farm, "--stream-backlog", 5000) as daemon:
        stalled, keen = Stream(daemon), Stream(daemon)
        threading.Thread(target=got.extend, args=[keen], daemon=True).start()
        sent = 0
        while "dropped" not in daemon.log:
            assert sent < len(rows)
            sent += len(daemon.store(rows[sent : sent + 2000]))
            wait_until(lambda: len(got) >= sent)
        assert "behind: 1\n" in daemon.log
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            stalled.response.read()


def test_readers_have_a_limit_and_one_that_hangs_up_frees_its_place(farm):
    with Daemon("--models", farm, "--max-streams", 1) as daemon:
        with Stream(daemon) as first:
            assert first.response.read1() == b": connected\n\n"
            assert daemon.get("stream", status=503)["code"] == "busy"
        with Stream(daemon) as second:
            daemon.store(feed(1))
            assert kinds(second.take(1)) == [("verdict", None)]
