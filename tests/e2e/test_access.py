"""Tokens and roles, what a web page may do, and the record of changes."""

import hashlib
import json
import os
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from access import NAMES, ROLES, bearer, make_token, route_table
from harness import SCORE, Daemon, as_csv, json_lines, post_head, read_reply, solvane, wait_until
from live import Stream, feed, spoil

GOOD = '{"asset":"T1","wind_speed":8}'
PROBES = {"/healthz", "/readyz", "/v2/health/live", "/v2/health/ready"}
SECRET = "correct-horse-battery-staple"
APP = "https://app.example.com"


@pytest.fixture(scope="module")
def locked(farm, tmp_path_factory):
    state = tmp_path_factory.mktemp("locked")
    shutil.copytree(farm, state / "models")
    tokens = {role: make_token(state, role + "-one", role) for role in ROLES[1:]}
    tokens["revoked"] = make_token(state, "gone", "admin")
    solvane("token", "revoke", "gone", "--state", state)
    flags = ["--state", state, "--log-requests", "--cors-origins", APP + "/"]
    with Daemon("--models", state / "models", *flags) as running:
        running.tokens, running.state = tokens, state
        yield running


def status_of(daemon, method, path, headers):
    """From the reply's head, as the stream has no end."""
    with closing(daemon.connect()) as connection:
        connection.request(method, path, None, headers)
        return connection.getresponse().status


def role_needed(method, path):
    """The rule, stated apart from the table."""
    if path in PROBES or path == "/" or path.startswith("/web/"):
        return "none"
    if method == "POST" and path in ("/api/v1/readings", "/api/v1/events"):
        return "ingest"
    changes_nothing = method == "GET" or path.endswith(("/score", "/infer", "/index"))
    return "read" if changes_nothing and path != "/api/v1/changes" else "admin"


@pytest.mark.parametrize("method, pattern, role", route_table())
def test_each_route_takes_just_the_roles_that_it_should(locked, method, pattern, role):
    assert role == role_needed(method, pattern)
    path = pattern.format(**NAMES | dict(name="other"))
    for token in (None, locked.tokens["revoked"], locked.tokens["admin"][:-1], ""):
        headers = {} if token is None else bearer(token)
        assert status_of(locked, method, path, headers) == (200 if role == "none" else 401)
    for held in ROLES[1:]:
        status = status_of(locked, method, path, bearer(locked.tokens[held]))
        is_enough = ROLES.index(held) >= ROLES.index(role)
        assert status in ((200, 400, 404, 422) if is_enough else (403,))
    in_query = status_of(locked, method, f"{path}?access_token={locked.tokens['admin']}", {})
    assert in_query == (200 if role == "none" or path == "/api/v1/stream" else 401)
    assert not any(token[4:-1] in locked.log for token in locked.tokens.values())


def test_a_refusal_says_what_is_wanted_and_no_more(locked):
    reply = locked.request("POST", SCORE, GOOD * 100_000)
    assert (reply.json["code"], reply.headers["WWW-Authenticate"]) == ("unauthorized", "Bearer")
    assert locked.request("GET", "/nothing").status == locked.request("HEAD", "/v2").status == 401
    low = locked.request("POST", "/api/v1/readings", GOOD, bearer(locked.tokens["read"]))
    assert low.json["error"] == "this needs the role ingest, and the token read-one has read"
    loose = {"authorization": f"bearer  {locked.tokens['read']}", "Host": "any.example"}
    assert locked.request("POST", SCORE, GOOD, loose).status == 200


def test_only_hashes_are_stored_and_only_for_the_owner(locked):
    path, token = locked.state / "tokens.json", locked.tokens["read"]
    assert token not in path.read_text() and path.stat().st_mode & 0o777 == 0o600
    assert hashlib.sha256(token.encode()).hexdigest() in path.read_text()
    listed = json_lines(solvane("token", "list", "--json", "--state", locked.state).stdout)
    assert [(row["name"], bool(row["revoked"])) for row in listed[2:]] == [
        ("admin-one", False),
        ("gone", True),
    ]


@pytest.mark.parametrize(
    "words, status, message",
    [
        ("create read-one", 1, "already a token"),
        ("create a/b", 2, "a token's name"),
        ("create anonymous", 2, "a token's name"),
        ("create x --role root", 2, "read, ingest or admin"),
        ("revoke gone", 1, "no valid token"),
        ("revoke", 2, "revoke NAME"),
    ],
)
def test_a_wrong_token_command_says_why(locked, words, status, message):
    assert (
        message in solvane("token", *words.split(), "--state", locked.state, status=status).stderr
    )


def test_tokens_made_at_once_are_all_kept(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: make_token(tmp_path, name, "read"), "abcd"))
    assert len(solvane("token", "list", "--json", "--state", tmp_path).stdout.splitlines()) == 4


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_root_makes_tokens_for_the_folders_owner(tmp_path):
    os.chown(tmp_path, 4321, 4321)
    make_token(tmp_path, "a", "read")
    assert (tmp_path / "tokens.json").stat().st_uid == 4321


@pytest.mark.threaded
def test_a_running_daemon_locks_at_the_first_token_and_never_opens_again(tmp_path):
    with Daemon("--state", tmp_path) as running:
        with Stream(running) as anonymous:
            token = make_token(tmp_path, "first", "read")
            wait_until(lambda: running.request("GET", "/v2").status == 401)
            assert anonymous.has_ended()
        with Stream(running, f"?access_token={token}") as stream:
            solvane("token", "revoke", "first", "--state", tmp_path)
            assert stream.has_ended()
        assert running.request("GET", "/v2", None, bearer(token)).status == 401
    with Daemon("--state", tmp_path, "--allow-anonymous") as running:
        assert running.request("GET", "/v2").status == 401
        (tmp_path / "tokens.json").unlink()
        wait_until(lambda: "the tokens have changed" in running.log)
        assert running.request("GET", "/v2").status == 401


def test_a_token_revoked_during_an_upload_is_refused(tmp_path):
    extra = (
        f"Authorization: Bearer {make_token(tmp_path, 'a', 'admin')}\r\nExpect: 100-continue\r\n"
    )
    with Daemon("--state", tmp_path, "--header-timeout", 60) as running:
        with running.send_raw(post_head(2, extra)) as upload:
            assert b" 100 " in upload.recv(100)
            solvane("token", "revoke", "a", "--state", tmp_path)
            wait_until(lambda: "the tokens have changed" in running.log)
            upload.sendall(b"{}")
            assert read_reply(upload).status == 401


def test_a_broken_file_of_tokens_opens_nothing(tmp_path):
    token = make_token(tmp_path, "first", "read")
    with Daemon("--state", tmp_path) as running:
        (tmp_path / "tokens.json").write_text("")
        wait_until(lambda: "the tokens stay as they were" in running.log)
        assert running.request("GET", "/v2").status == 401
        assert running.request("GET", "/v2", None, bearer(token)).status == 200
    assert "tokens.json" in solvane("serve", "--state", tmp_path, status=1).stderr


def test_a_token_may_come_from_the_environment_or_a_file(tmp_path):
    with Daemon(env={"SOLVANE_TOKEN": SECRET}) as running:
        assert running.get("about", 401)["code"] == "unauthorized"
        running.headers = bearer(SECRET)
        assert dict(token="bootstrap", role="admin").items() <= running.get("about").items()
    (tmp_path / "token").write_text(SECRET + "\r\n")
    with Daemon("--token-file", tmp_path / "token") as running:
        running.headers = bearer(SECRET)
        running.get("changes")
        (tmp_path / "token").write_text(SECRET.upper())
        wait_until(lambda: running.request("GET", "/v2").status == 401)
        assert running.request("GET", "/v2", None, bearer(SECRET.upper())).status == 200
    (tmp_path / "token").write_text("")
    assert "16 to 256" in solvane("serve", "--token-file", tmp_path / "token", status=1).stderr
    assert "hunter2" not in solvane("serve", "--token", "hunter2", status=1).stderr


def test_a_listed_token_gains_nothing_by_being_in_the_environment(tmp_path):
    token = make_token(tmp_path, "gateway", "ingest")
    with Daemon("--state", tmp_path, env={"SOLVANE_TOKEN": token}) as running:
        assert running.request("GET", "/api/v1/changes", None, bearer(token)).status == 403


def test_push_sends_its_token(locked):
    command = ["push", "-", "--url", f"127.0.0.1:{locked.port}"]
    rows, env = as_csv(feed(3, "Pushed")), {"SOLVANE_TOKEN": locked.tokens["ingest"]}
    assert "set SOLVANE_TOKEN" in solvane(*command, stdin=rows, status=1).stderr
    assert "3 stored" in solvane(*command, stdin=rows, env=env).stdout


def test_off_loopback_it_needs_a_token_or_leave():
    assert "--allow-anonymous" in solvane("serve", "--listen", "0.0.0.0:0", status=1).stderr
    with Daemon("--token", SECRET, listen=["--listen", "0.0.0.0:0"]) as running:
        assert "in the clear" in running.log
    with Daemon("--allow-anonymous", listen=["--listen", "0.0.0.0:0"]) as running:
        for host, status in (("192.0.2.7:8640", 200), ("evil.example", 403)):
            assert running.request("GET", "/v2", None, {"Host": host}).status == status


@pytest.mark.parametrize(
    "host, origin, status",
    [
        ("localhost:1", None, 200),
        ("LOCALHOST.", None, 200),
        ("[::1]:8640", None, 200),
        ("plant.example:8443", "https://plant.example:8443", 200),
        ("127.0.0.1:8640", "https://plant.example", 200),
        ("localhost:8640", "http://localhost:8640", 200),
        ("localhost:8640", APP, 200),
        ("a:81", "http://a:81", 200),
        ("a:82", None, 403),
        ("evil.example", None, 403),
        ("evil.example", "http://evil.example", 403),
        ("localhost.evil.example", None, 403),
        ("127.0.0.1.evil.example", None, 403),
        ("192.0.2.7", None, 403),
        ("localhost:8640", "http://localhost:3000", 403),
        ("localhost:8640", APP + ".evil.example", 403),
        ("localhost:8640", "null", 403),
    ],
)
def test_with_no_tokens_a_foreign_page_is_refused(host, origin, status):
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    with Daemon("--allowed-hosts", "a:81,plant.example", "--cors-origins", f"* {APP}") as running:
        assert running.request("POST", SCORE, GOOD, headers).status == status
        assert running.request("GET", "/", None, headers).status == status
        assert {running.request("GET", path, None, headers).status for path in PROBES} == {200}


def test_cors_is_for_the_listed_origins_alone(locked):
    ask = {"Access-Control-Request-Method": "POST"}
    reply = locked.request("OPTIONS", SCORE, None, ask | {"Origin": APP})
    assert (reply.status, reply.headers["Access-Control-Allow-Methods"]) == (204, "POST")
    assert "Authorization" in reply.headers["Access-Control-Allow-Headers"]
    refusal = locked.request("POST", SCORE, GOOD, {"Origin": APP}).headers
    assert (refusal["Access-Control-Allow-Origin"], refusal["Vary"]) == (APP, "Origin")
    for method in ("OPTIONS", "POST"):
        foreign = ask | {"Origin": "https://evil.example"} | bearer(locked.tokens["read"])
        assert (
            "Access-Control-Allow-Origin" not in locked.request(method, SCORE, "", foreign).headers
        )
    assert "no path" in solvane("serve", "--cors-origins", APP + "/page", status=2).stderr


@pytest.mark.threaded
def test_changes_record_who_made_them(farm, tmp_path):
    shutil.copytree(farm, tmp_path / "m")
    flags, token = ["--models", tmp_path / "m", "--state", tmp_path], make_token(
        tmp_path, "ops", "admin"
    )
    with Daemon(*flags) as running:
        running.headers = bearer(token)
        running.store(spoil(feed(300), 290, None, power=0))
        alarm = running.items("alarms")[0]["id"]
        seen = running.api("POST", f"alarms/{alarm}/ack", {"note": 'a "b"\nc'})["acknowledged"]
        running.api("POST", "assets/T1/shelve", {"until": "2100-01-01"})
        running.api("POST", "assets/T1/retire")
        running.api("PUT", "models/T1", running.get("models/T1"), 201)
        running.api("POST", "models/T1/activate", {"version": 1})
        running.api("POST", "models/T1/activate", {"version": 9}, 404)
        job = running.api("POST", "jobs", {"asset": "T1", "family": "bins"}, 202)
        running.request("POST", "/v2/repository/models/T1/unload")
        assert seen["by"] == job["by"] == "ops"
        assert 'by="ops" address="127.0.0.1" action="activate" subject="T1"' in running.log
        wait_until(lambda: running.get(f"jobs/{job['id']}")["finished"])
    with Daemon(*flags) as running:
        running.headers = bearer(token)
        changes = running.items("changes?limit=2")
        assert running.items("changes?limit=3&order=newest") == changes[::-1]
    actions = "acknowledge shelve retire upload activate train unload".split()
    assert [(change["by"], change["action"]) for change in changes] == [("ops", a) for a in actions]
    assert (changes[0]["subject"], changes[3]["detail"]) == (alarm, "version 2")


def test_a_database_of_schema_1_is_migrated_whole(farm, tmp_path):
    flags = ["--models", farm, "--state", tmp_path]
    with Daemon(*flags) as running:
        running.store(spoil(feed(30), 20, None, power=0))
        path = f"alarms/{running.items('alarms')[0]['id']}"
        before = running.api("POST", path + "/ack", {"note": "seen"}), running.get("assets/T1")
    with closing(sqlite3.connect(tmp_path / "solvane.db")) as database:
        database.executescript(
            "DROP TABLE changes; ALTER TABLE alarms DROP acknowledged_by; PRAGMA user_version = 1"
        )
    with Daemon(*flags) as running:
        assert (running.get(path), running.get("assets/T1")) == before
        running.api("POST", path + "/ack", json.dumps({"note": "again"}))
        assert [change["by"] for change in running.items("changes")] == ["anonymous"]
