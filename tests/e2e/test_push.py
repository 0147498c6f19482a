"""solvane push, with simulated files."""

import socket
import subprocess

import pytest
from harness import SOLVANE, Daemon, as_csv, json_lines, solvane, strict_json
from live import Receiver, feed, offline, troubled


def push(daemon, *arguments, **keywords):
    url = f"http://127.0.0.1:{daemon.port}"
    return solvane("push", *arguments, "--url", url, "--json", **keywords)


def test_files_go_in_time_order_with_their_log_and_can_be_sent_again(live, farm, tmp_path):
    rows = troubled()
    files = [tmp_path / name for name in ("late.csv", "early.csv", "log.csv")]
    files[0].write_text(as_csv(rows[700:]) + "T1,T1,never,1,1\n")
    files[1].write_text(as_csv(reversed(rows[:700])))
    files[2].write_text(f"start,end,code\n{rows[99]['time']},{rows[111]['time']},E7\n")
    result = push(live, *files[:2], "--events", files[2])
    counts = strict_json(result.stdout)
    assert (counts["stored"], counts["late"], counts["rejected"]) == (len(rows), 0, 1)
    assert "never" in result.stderr
    verdicts, alarms = offline(farm, tmp_path, rows, "--events", files[2])
    assert live.items("alarms") == alarms and alarms[0]["event"] == "E7"
    for stored, verdict in zip(live.items("assets/T1/readings"), verdicts, strict=True):
        assert stored.items() >= verdict.items()
    assert strict_json(push(live, *files[:2]).stdout)["duplicate"] == len(rows)


def test_power_in_percent_is_of_the_models_rating(live):
    push(live, "-", "--asset", "T1", stdin="time,wind_speed,power (%)\n1700000400,9,50\n")
    rated = live.model("T1")["turbine"]["rated_power_kw"]
    assert live.get("assets/T1")["latest"]["power"] == pytest.approx(rated / 2)


def test_it_waits_for_a_daemon_that_is_not_up_yet(farm, tmp_path):
    (tmp_path / "T1.csv").write_text(as_csv(feed(10)))
    with socket.socket() as held:
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{held.getsockname()[1]}"
        command = [SOLVANE, "push", tmp_path / "T1.csv", "--url", address, "--json"]
        with subprocess.Popen(command, stdout=-1, stderr=-1, text=True) as pusher:
            assert any("trying again" in line for line in pusher.stderr)
            with Daemon("--models", farm, listen=("--listen", address)):
                assert json_lines(pusher.communicate()[0])[0]["stored"] == 10


@pytest.mark.parametrize("status, words", [(200, "no verdict"), (404, "404"), (503, "503")])
def test_it_fails_when_the_readings_were_not_stored(status, words):
    with Receiver(status) as server:
        flags = "--url", server.url, "--patience", 0
        assert words in solvane("push", "-", *flags, stdin=as_csv(feed(3)), status=1).stderr


def test_rows_with_no_time_cannot_be_pushed(live):
    result = push(live, "-", "--asset", "T1", stdin="wind_speed,power\n8,900\n", status=1)
    assert "no time" in result.stderr
