"""Crashes, full disks, backups and the state folder, on simulated feeds."""

import http.client
import os
import random
import resource
import shutil
import sqlite3
import threading
import time
from contextlib import closing

import pytest
from harness import Daemon, solvane
from live import feed, offline, spoil, troubled

ROUNDS = int(os.environ.get("SOLVANE_TEST_CRASHES", 4))


def stop_and_go(count, asset):
    rows = feed(count, asset, start=1_500_000_000, seed=ord(asset))
    for first in range(10, count, 40):
        spoil(rows, first, first + 6, power=0)
    return rows


def test_kill_9_under_load_loses_no_acknowledged_reading_and_doubles_no_alarm(farm, tmp_path):
    feeds = {name: stop_and_go(3000 * ROUNDS, name) for name in "abc"}
    answers, dice = {name: [] for name in feeds}, random.Random(1)
    flags = "--models", farm, "--state", tmp_path / "state", "--retention", "36500d"

    def send(daemon, name, most):
        done = answers[name]
        try:
            while len(done) < most:
                done += daemon.store(feeds[name][len(done) : len(done) + 1 + len(done) % 23])
        except (OSError, http.client.HTTPException):
            pass

    interrupted = 0
    for turn in range(1, ROUNDS + 1):
        daemon = Daemon(*flags).__enter__()
        senders = [threading.Thread(target=send, args=[daemon, n, 3000 * turn - 50]) for n in feeds]
        try:
            for name, done in answers.items():
                assert not done or daemon.get("assets/" + name)["readings"] >= len(done)
            for sender in senders:
                sender.start()
            time.sleep(dice.uniform(0.02, 0.2))
            interrupted += any(sender.is_alive() for sender in senders)
        finally:
            daemon.kill()
        for sender in senders:
            sender.join()
    assert interrupted > ROUNDS / 2

    with Daemon(*flags) as daemon:
        for name, done in answers.items():
            done += daemon.store(feeds[name][len(done) : len(done) + 50])
            verdicts, alarms = offline(farm, tmp_path, feeds[name][: len(done)])
            assert [{k: v for k, v in each.items() if k != "arrival"} for each in done] == verdicts
            stored = daemon.items(f"assets/{name}/readings?limit=10000")
            assert [row["time"] for row in stored] == [each["time"] for each in verdicts]
            assert alarms and daemon.items("alarms?asset=" + name) == alarms
            assert daemon.get("assets/" + name)["readings"] == len(done)


@pytest.mark.threaded
def test_a_full_disk_gives_503_loses_nothing_and_recovers_by_itself(farm, tmp_path):
    rows, sent = stop_and_go(20_000, "a"), 0
    with Daemon("--models", farm) as daemon:
        limit = daemon.process.pid, resource.RLIMIT_FSIZE
        before = resource.prlimit(*limit)
        resource.prlimit(*limit, (600_000, before[1]))
        while (reply := daemon.post(rows[sent : sent + 200], path="readings")).status == 200:
            sent += 200
        assert sent and (reply.status, reply.json["code"]) == (503, "storage")
        assert reply.headers["Retry-After"]
        assert daemon.post(rows[sent:], path="readings").status == 503
        assert daemon.get("assets/a")["readings"] == sent
        assert daemon.verdict(asset="T1", wind_speed=8)["status"] == "estimate"

        resource.prlimit(*limit, before)
        verdicts, alarms = offline(farm, tmp_path, rows)
        assert daemon.store(rows[sent:]) == verdicts[sent:]
        assert daemon.items("alarms") == alarms
        assert "can be written again" in daemon.log


def test_a_backup_taken_under_load_restores_whole(farm, tmp_path):
    state, copy, rows = tmp_path / "state", tmp_path / "copy.db", stop_and_go(20_000, "a")
    with Daemon("--models", farm, "--state", state) as daemon:
        daemon.store(troubled())
        sender = threading.Thread(
            target=lambda: [daemon.store(rows[at : at + 100]) for at in range(0, len(rows), 100)]
        )
        sender.start()
        solvane("backup", copy, "--state", state)
        sender.join()
        assert "exists" in solvane("backup", copy, "--state", state, status=1).stderr
        wanted = daemon.items("alarms"), daemon.get("assets/T1/losses")
    shutil.rmtree(state)
    state.mkdir()
    copy.rename(state / "solvane.db")
    with Daemon("--models", farm, "--state", state) as daemon:
        daemon.store(rows)
        assert (daemon.items("alarms"), daemon.get("assets/T1/losses")) == wanted
    assert "cannot open" in solvane("backup", copy, "--state", tmp_path / "none", status=1).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["state"]


def refusal(state):
    return solvane("serve", "--listen", "127.0.0.1:0", "--state", state, status=1).stderr


def test_a_second_daemon_is_kept_out_of_a_state_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Daemon(env={"SOLVANE_STATE": ""}) as first, Daemon(env={"SOLVANE_STATE": ""}) as second:
        assert "in use" in refusal(tmp_path / "state")
        assert first.items("assets") == []
        assert "--state" in second.get("assets", status=503)["error"]
        assert second.model("erbs")


@pytest.mark.parametrize(
    "script, words",
    [
        ("CREATE TABLE t (a); PRAGMA user_version = 99", "newer Solvane"),
        ("CREATE TABLE t (a)", "not a Solvane database"),
        (None, "not a database"),
    ],
)
def test_a_database_that_is_not_understood_is_left_untouched(tmp_path, script, words):
    path = tmp_path / "solvane.db"
    if script:
        with closing(sqlite3.connect(path)) as database:
            database.executescript(script)
    else:
        path.write_text("a letter\n" * 200)
    before = path.read_bytes()
    assert words in refusal(tmp_path)
    assert path.read_bytes() == before
