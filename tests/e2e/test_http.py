"""Routes, limits and stopping."""

import json
import os
import signal
import socket
import subprocess

import pytest
from harness import NDJSON, SCORE, STOCK, Daemon, post_head, read_reply, wait_until

GOOD = b'{"asset":"T1","wind_speed":8}\n'


def test_curl_needs_no_flags(daemon):
    url = f"localhost:{daemon.port}{SCORE}"
    reading = '{"asset":"T1","wind_speed":11,"power":0}'
    reply = subprocess.check_output(["curl", "-s", "--noproxy", "*", url, "-d", reading])
    assert json.loads(reply)["cause"] == "stop"


@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_probes(daemon, path):
    assert daemon.request("GET", path).status == daemon.request("HEAD", path).status == 200


def test_wrong_routes_and_methods(daemon):
    missing = daemon.request("POST", "/nothing%0a%ff", GOOD)
    assert (missing.status, missing.json["code"]) == (404, "not_found")
    wrong = daemon.request("GET", SCORE)
    assert (wrong.status, wrong.headers["Allow"]) == (405, "POST")


def test_the_model_list_comes_in_pages(daemon):
    first = daemon.request("GET", "/api/v1/models?limit=6").json
    second = daemon.request("GET", f"/api/v1/models?limit=6&cursor={first['next']}").json
    names = [item["name"] for item in first["items"] + second["items"]]
    assert (names, second["next"]) == (sorted(["T1", "calm", "storm", *STOCK]), None)
    assert first["items"][0]["inputs"] == ["wind_speed", "wind_direction"]
    assert daemon.request("GET", "/api/v1/models?limit=0").status == 400


@pytest.mark.threaded
def test_one_connection_serves_every_kind_of_reply(daemon):
    with daemon.send_raw(b"") as connection:
        for body, status in ((GOOD, 200), (b"{", 400), (GOOD * 500, 200), (GOOD * 30000, 200)) * 2:
            connection.sendall(post_head(len(body)) + body)
            assert read_reply(connection).status == status
        for path, status in (("/nothing", 404), ("/healthz", 200)):
            connection.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            assert read_reply(connection).status == status


@pytest.mark.parametrize("header", ["Transfer-Encoding: chunked", "Content-Length: 5"])
def test_two_ways_to_frame_a_body_are_refused(daemon, header):
    with daemon.send_raw(post_head(4, header + "\r\n") + b"0\r\n\r\n") as connection:
        assert read_reply(connection).status == 400
        assert connection.recv(1) == b""


def test_a_body_past_the_limit_is_refused_from_its_headers(daemon):
    with daemon.send_raw(post_head(64 * 1024 * 1024 + 1)) as connection:
        assert read_reply(connection).json["code"] == "too_large"


def test_a_client_that_sends_too_much_anyway_still_hears_why(models):
    with Daemon("--models", models, "--max-body", 3000) as small:
        assert small.post(GOOD * 100).status == 200
        assert small.post(GOOD * 100 + b" ").status == 413
        assert small.post(GOOD * 500_000).status == 413
        assert small.request("POST", SCORE, (GOOD * 50 for _ in range(1000))).status == 413


def test_past_the_memory_in_flight_clients_are_told_to_retry(models):
    with Daemon("--models", models, "--max-in-flight", "100KiB") as small:
        with small.send_raw(post_head(90_000, "Expect: 100-continue\r\n")) as hog:
            assert b" 100 " in hog.recv(100)
            busy = small.post(GOOD * 1000)
            assert (busy.status, busy.headers["Retry-After"]) == (503, "1")
            assert small.request("GET", "/healthz").status == 200
        wait_until(lambda: small.post(GOOD * 1000).status == 200)


def test_headers_have_a_limit_that_can_be_raised(daemon, models):
    assert daemon.request("POST", SCORE, GOOD, {"Cookie": "x" * 5000}).status == 200
    large = {"Cookie": "x" * 9000}
    assert daemon.request("GET", "/healthz", None, large).status == 431
    with Daemon("--models", models, "--max-headers", "32KiB") as roomy:
        assert roomy.request("GET", "/healthz", None, large).status == 200


def test_a_silent_connection_is_dropped(models):
    with Daemon("--models", models, "--idle-timeout", 1) as impatient:
        with impatient.send_raw(post_head(100)) as connection:
            assert connection.recv(1) == b""


@pytest.mark.threaded
def test_clients_that_leave_early_cost_nothing(models):
    body = GOOD * 100_000
    with Daemon("--models", models, "--max-in-flight", "16MiB", "--idle-timeout", 600) as running:
        for sent, heard in ((1000, 0), (len(body), 0), (len(body), 1)) * 4:
            wait_until(lambda: running.post(GOOD).status == 200)
            with running.send_raw(post_head(len(body)) + body[:sent]) as connection:
                connection.recv(heard)
        # While the daemon is paused, a client's last bytes and its hang-up become one event.
        with running.send_raw(post_head(len(body))) as connection:
            running.request("GET", "/healthz")
            running.process.send_signal(signal.SIGSTOP)
            os.waitpid(running.process.pid, os.WUNTRACED)
            connection.sendall(GOOD)
        running.process.send_signal(signal.SIGCONT)
        whole = b" " * 16_000_000 + b"[]"
        wait_until(lambda: running.post(whole).status == 200)


@pytest.mark.threaded
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_lets_requests_finish(models, number):
    body = GOOD * 50_000
    with Daemon("--models", models, "--stop-timeout", 60) as running:
        head = post_head(len(body), f"Content-Type: {NDJSON}\r\n")
        with running.send_raw(b"") as idle, running.send_raw(head + body[:100]) as busy:
            running.request("GET", "/healthz")
            running.process.send_signal(number)
            wait_until(lambda: "stopping" in running.log)
            running.process.terminate()
            idle.sendall(b"GET /readyz HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert read_reply(idle).status == 503
            with pytest.raises(ConnectionRefusedError):
                socket.create_connection(("127.0.0.1", running.port))
            busy.sendall(body[100:])
            assert read_reply(busy).body.count(b"estimate") == 50_000


@pytest.mark.threaded
def test_a_stop_does_not_wait_for_ever(models):
    body = GOOD * 400_000
    with Daemon("--models", models, "--stop-timeout", 0) as running:
        with running.send_raw(post_head(len(body)) + body) as unread:
            unread.recv(1)
            running.process.terminate()
            assert running.process.wait(30) == 0
        assert "cut off unfinished: 1" in running.log
