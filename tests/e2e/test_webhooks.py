"""Webhooks, to receivers on loopback."""

import hashlib
import hmac
import time

import pytest
from harness import Daemon, solvane, wait_until
from live import Receiver, feed, recent, spoil

pytestmark = pytest.mark.threaded


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def flags(farm, tmp_path, receiver):
    settings = tmp_path / "solvane.conf"
    settings.write_text(f"webhook = {receiver.url}\nwebhook_secret = s3cret\nwebhook_gather = 0\n")
    return "--models", farm, "--state", tmp_path / "state", "--config", settings


def stopping(asset):
    return spoil(recent(6, asset), 3, 6, power=0)


def assets(message, key="alarms"):
    return [alarm["asset"] for alarm in message[key]]


def test_alarms_raised_together_go_as_one_signed_message_to_each_receiver(flags, receiver):
    with Receiver() as other:
        both = "--webhook", receiver.url, "--webhook", other.url, "--webhook-gather", 3
        with Daemon(*flags, *both) as daemon:
            for name in "abc":
                daemon.store(stopping(name))
            (message,) = receiver.messages(1)
            assert other.messages(1) == [message]
            assert sorted(message["alarms"], key=str) == sorted(daemon.items("alarms"), key=str)
    headers, body, *_ = receiver.posts[0]
    signed = headers["X-Solvane-Timestamp"].encode() + b"." + body
    digest = hmac.new(b"s3cret", signed, hashlib.sha256).hexdigest()
    assert headers["X-Solvane-Signature"] == "sha256=" + digest
    assert (headers["X-Solvane-Id"], assets(message)) == (message["id"], list("abc"))


def test_a_message_is_retried_with_back_off_and_kept_across_a_crash(flags, receiver):
    receiver.status = 500
    crashing = Daemon(*flags).__enter__()
    try:
        crashing.store(stopping("a"))
        wait_until(lambda: len(receiver.posts) >= 3)
    finally:
        crashing.kill()
    times = [post[3] for post in receiver.posts]
    assert times[1] - times[0] > 0.9 and times[2] - times[1] > 1.9
    assert "s3cret" not in crashing.log and receiver.url not in crashing.log
    receiver.status = 200
    with Daemon(*flags) as daemon:
        daemon.store(stopping("b"))
        receiver.messages(2)
    assert len({post[1] for post in receiver.posts[:-1]}) == 1
    with Daemon(*flags) as daemon:
        daemon.store(stopping("c"))
        wait_until(lambda: assets(receiver.messages(3)[-1]) == ["c"])
    assert [assets(message) for message in receiver.messages(3)].count(["a"]) == 1


def test_a_backfill_sends_nothing_and_an_end_follows_its_start(flags, receiver):
    rows = spoil(recent(20), 2, 6, power=0)
    with Daemon(*flags, "--webhook-max-age", "1d") as daemon:
        daemon.store(spoil(feed(30, "old"), 5, 10, power=0))
        daemon.store(rows[:6])
        receiver.messages(1)
        daemon.store(rows[6:])
        messages = receiver.messages(2)
    assert [(assets(m), assets(m, "ended")) for m in messages] == [(["T1"], []), ([], ["T1"])]


def test_a_shelved_asset_is_watched_but_muted_until_its_time_is_up(flags, receiver):
    rows = stopping("shelved")
    with Daemon(*flags) as daemon:
        daemon.store(rows[:3])
        daemon.api("POST", "assets/shelved/shelve", {}, status=400)
        shelved = daemon.api("POST", "assets/shelved/shelve", {"until": time.time() + 600})
        assert daemon.get("assets/shelved")["shelved_until"] == shelved["shelved_until"]
        daemon.store(rows[3:] + stopping("other"))
        assert len(daemon.items("alarms")) == 2
        assert [assets(message) for message in receiver.messages(1)] == [["other"]]
        daemon.api("POST", "assets/shelved/shelve", {"until": time.time() + 1})
        assert assets(receiver.messages(2)[1]) == ["shelved"]


def test_a_fault_from_an_outage_is_sent_if_it_is_still_open(flags, receiver):
    with Daemon(*flags) as daemon:
        daemon.store(spoil(recent(30, "mended"), 5, 20, power=0))
        daemon.store(spoil(recent(30, "down"), 5, 30, power=0))
        assert [assets(message) for message in receiver.messages(1)] == [["down"]]


def test_a_repair_during_a_shelving_is_sent_when_that_ends(flags, receiver):
    rows = spoil(recent(20), 2, 6, power=0)
    with Daemon(*flags, "--webhook-max-age", "1d") as daemon:
        daemon.store(rows[:6])
        receiver.messages(1)
        for until, batch in (time.time() + 600, rows[6:]), (None, []):
            daemon.api("POST", "assets/T1/shelve", {"until": until})
            daemon.store(batch)
        assert assets(receiver.messages(2)[1], "ended") == ["T1"]


def test_a_message_is_given_up_in_the_end_and_holds_up_no_other(flags, receiver):
    receiver.status = 404
    with Daemon(*flags, "--webhook-patience", 1) as daemon:
        daemon.store(stopping("a"))
        wait_until(lambda: "it answered 404; giving up" in daemon.log)
        receiver.status = 200
        daemon.store(stopping("b"))
        assert [assets(message) for message in receiver.messages(1)] == [["b"]]


def test_a_bad_address_is_refused_without_being_repeated():
    complaint = solvane("serve", "--webhook", "ftp://me:hidden@127.0.0.1/", status=2).stderr
    assert "http://" in complaint and "hidden" not in complaint
