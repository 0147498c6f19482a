"""Metrics, logs, systemd's protocol, the manual's examples, and completion."""

import http.server
import re
import shutil
import signal
import socket
import subprocess
import sys
import threading

import pytest
from access import bearer, examples, make_token
from harness import BUILD, NDJSON, PATIENCE, ROOT, SOLVANE, Daemon, clean_environment
from harness import json_lines, ndjson, solvane, wait_until
from live import Receiver, feed, recent, spoil

SECRET = "correct-horse-battery-staple"


def scrape(daemon):
    lines = daemon.request("GET", "/metrics").body.decode().splitlines()
    pairs = (line.rsplit(" ", 1) for line in lines if line[0] != "#")
    return {name.removeprefix("solvane_"): float(value) for name, value in pairs}


def run(command, **env):
    env = clean_environment(env | {"no_proxy": "*"})
    return subprocess.run(command, env=env, check=True, text=True, stdout=subprocess.PIPE).stdout


@pytest.mark.threaded
def test_metrics_count_what_happened(farm):
    with Receiver(500) as receiver, Daemon(
        "--models", farm, "--webhook", receiver.url, "--webhook-gather", 0
    ) as running:
        running.store(spoil(recent(20), 15, None, power=0) + [{}])
        running.post(ndjson([dict(asset="T1", wind_speed=8)] * 30_000), NDJSON)
        running.post(dict(asset="nobody"))
        running.post("{")
        wait_until(lambda: scrape(running)["webhook_backlog"] == 1)
        found, route = scrape(running), 'method="POST",route="/api/v1/score"'
        assert {
            'readings_total{mode="scored",status="estimate"}': 30_000,
            'readings_total{mode="stored",status="rejected"}': 1,
            'reading_causes_total{mode="stored",cause="stop"}': 5,
            'reading_causes_total{mode="scored",cause="no_model"}': 1,
            f'http_requests_total{{{route},code="200"}}': 2,
            f'http_requests_total{{{route},code="400"}}': 1,
            f'http_request_duration_seconds_bucket{{{route},le="+Inf"}}': 3,
            'open_alarms{cause="stop"}': 1,
            'lost_kwh{cause="stop"}': running.get("assets/T1")["lost_kwh"],
            "assets": 1,
            "models": 1,
            "state_up": 1,
        }.items() <= found.items()


def test_users_cannot_add_series(live):
    def meddle(name):
        live.store(feed(1, name))
        live.get(f"assets/{name}")
        live.request(name.upper(), f"/{name}")
        scrape(live)
        return set(scrape(live))

    assert meddle("first") == meddle("second")


def test_json_logs_keep_users_text_as_text(farm):
    with Daemon("--models", farm, "--log-format", "json", "--log-requests") as running:
        running.store(feed(1, 'a"\\'))
        running.api("POST", "assets/a%22%5C/retire")
        running.request("GET", '/x"%0A%ff?access_token=hidden')
        wait_until(lambda: '"status":404' in running.log)
    lines = json_lines(running.log)
    assert all(re.fullmatch(r"[\d-]+T[\d:.]+Z", line["time"]) and line["level"] for line in lines)
    assert [line["subject"] for line in lines if line["message"] == "change"] == ['a"\\']
    last = [line for line in lines if line["message"] == "request"][-1]
    assert (last["method"], last["path"], last["address"]) == ("GET", '/x"??', "127.0.0.1")
    failure = solvane("serve", "--log-format", "json", "--listen", "0.0.0.0:0", status=1).stderr
    assert json_lines(failure)[-1]["level"] == "error"


@pytest.mark.threaded
@pytest.mark.parametrize("is_abstract", [False, True])
def test_systemd_hears_of_each_state(tmp_path, is_abstract):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.settimeout(PATIENCE)
        systemd.bind("\0" * is_abstract + f"{tmp_path}/n")

        def hear():
            return wait_until(lambda: systemd.recv(99).replace(b"WATCHDOG=1", b""))

        env = {"NOTIFY_SOCKET": "@" * is_abstract + f"{tmp_path}/n", "WATCHDOG_USEC": "400000"}
        with Daemon(env=env) as running:
            assert hear() == b"READY=1" and running.request("GET", "/readyz").status == 200
            assert [systemd.recv(99) for _ in range(3)] == [b"WATCHDOG=1"] * 3
            running.process.send_signal(signal.SIGHUP)
            assert re.fullmatch(rb"RELOADING=1\nMONOTONIC_USEC=\d+", hear())
            assert hear() == b"READY=1"
        assert hear() == b"STOPPING=1"


def test_the_curl_and_python_examples_run(farm):
    def output(language, *runner):
        with Daemon("--models", farm, "--token", SECRET) as running:
            script = examples("clients.md", language)[0].replace(":8640", f":{running.port}")
            return run([*runner, script], SOLVANE_TOKEN=SECRET)

    scored, stored, asset = json_lines(output("sh", "sh", "-ec"))
    assert (scored["cause"], stored["status"], asset["readings"]) == ("stop", "normal", 1)
    assert output("python", sys.executable, "-c") == "anomaly stop\n"


class BlankPage(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"<!doctype html><link rel=icon href=data:,><body>")


@pytest.mark.browser
def test_the_browser_example_runs_from_another_origin(page, farm, tmp_path):
    token, gateway = make_token(tmp_path, "app", "read"), make_token(tmp_path, "gate", "ingest")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), BlankPage) as site:
        threading.Thread(target=site.serve_forever, args=[0.05], daemon=True).start()
        origin = f"http://127.0.0.1:{site.server_port}"
        with Daemon("--models", farm, "--state", tmp_path, "--cors-origins", origin) as running:
            (script,) = examples("clients.md", "js")
            script = script.replace("localhost:8640", f"127.0.0.1:{running.port}")
            page.driver.get(origin)
            page.run(f"return (async (token) => {{{script}}})(arguments[0])", token)
            page.sees("Scored: stop. Listening.")
            running.headers = bearer(gateway)
            running.store(spoil(feed(20), 15, None, power=0))
            page.sees("Alarm at T1: stop.")
        site.shutdown()


def test_the_guides_backup_restores_everything(farm, tmp_path):
    home = tmp_path / "solvane"
    shutil.copytree(farm, home / "models")
    headers = bearer(make_token(home / "state", "gateway", "ingest"))
    back_up, restore = (
        ["sh", "-ec", text.replace("/var/lib/solvane", str(home))]
        for text in examples("operations.md", "sh")
    )
    env = dict(backup=str(tmp_path / "backup"), PATH=f"{BUILD}:/usr/bin:/bin")
    flags = ["--models", home / "models", "--state", home / "state"]
    with Daemon(*flags) as running:
        running.headers = headers
        running.store(feed(5))
        before = running.get("assets/T1")
        run(back_up, **env)
        running.store(feed(9))
    run(restore, **env)
    with Daemon(*flags) as running:
        running.get("assets/T1", 401)
        running.headers = headers
        assert running.get("assets/T1") == before


@pytest.mark.parametrize(
    "line, offered",
    [("s", "score serve"), ("serve --tls", "--tls-cert --tls-key"), ("token r", "revoke")]
    + [("token create x --role ", "read ingest admin"), ("fit --models ", "")],
)
def test_bash_completes_commands_flags_and_choices(line, offered):
    script = (
        '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _solvane "$1"; echo ${COMPREPLY[*]}'
    )
    words = [ROOT / "deploy" / "solvane.bash", SOLVANE, *line.split(" ")]
    assert run(["bash", "-c", script, *words]).strip() == offered
