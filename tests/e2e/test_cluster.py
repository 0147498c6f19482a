"""A cluster answers as a single daemon does. The servers and nodes are real, and are shared."""

import http.client
import json
import os
import shutil
import socket
import subprocess
from urllib.parse import quote

import pytest
from access import bearer, make_token
from clusters import Cluster, Servers, free_ports
from harness import BUILD, NDJSON, ROOT, Daemon, as_csv, ndjson, simulated_readings, solvane
from harness import stamp, wait_until
from live import Stream, feed, spoil, troubled, without_model
from simulation import START

pytestmark = pytest.mark.threaded

ASSETS = [f"W{number}" for number in range(8)] + ["Nordkap 2/ø", "a.b *"]


@pytest.fixture(scope="module")
def cluster(farm):
    with Servers() as servers, Cluster(servers, "--models", farm) as running:
        yield running


@pytest.fixture
def small():
    """Two nodes on one server, each with an empty models folder of its own."""
    with Servers(1) as servers, Cluster(servers, "--partitions", 4, nodes=2) as running:
        yield running


def fleet_rows():
    fleet = [troubled(asset, seed)[: 1440 - 60 * seed] for seed, asset in enumerate(ASSETS)]
    return sorted((row for rows in fleet for row in rows), key=lambda row: row["time"])


def pages(daemon, route):
    found, cursor = [], ""
    while cursor is not None:
        found.append(daemon.get(f"{route}&cursor={cursor}"))
        cursor = found[-1]["next"]
    return found


def every_answer(daemon):
    routes = ["about", "assets", "alarms", "alarms?open=true", "alarms?asset=W3&cause=stop"]
    routes += [f"assets?from={stamp(START + 90_000)}&to={stamp(START + 300_000)}"]
    for asset in (quote(asset, safe="") for asset in ASSETS[5:]):
        parts = ("", "/readings?limit=2000", "/losses", "/plot", "/curve", "/wind")
        routes += [f"assets/{asset}{part}" for part in parts]
    answers = {route: daemon.get(route) for route in routes}
    for route in ("assets?limit=3", "alarms?limit=7", "alarms?limit=7&order=newest"):
        answers[route] = pages(daemon, route)
    return answers


def test_verdicts_alarms_and_queries_equal_a_single_daemons(farm):
    rows = fleet_rows()
    entries = [
        {"asset": asset, "start": stamp(START + 59_000), "end": stamp(START + 68_000), "code": "E7"}
        for asset in ASSETS
    ]
    odd = [rows[5], rows[6] | {"power": 1}, {"asset": "W1"}, rows[7] | {"time": stamp(START + 1)}]
    bodies = [(json.dumps(rows[0]), None), (json.dumps(rows[1:500]), None)]
    bodies += [(as_csv(rows[500:900]), "text/csv"), (ndjson(rows[:899:-1]), NDJSON)]
    bodies += [(json.dumps(body), None) for body in (odd, [], {"asset": "W1"})] + [("[{]", None)]
    flags = ["--models", farm, "--timezone", "Europe/Oslo", "--partitions", 5]
    with Daemon(*flags) as single, Servers() as servers, Cluster(servers, *flags) as cluster:
        assert cluster.shares(cluster.nodes[0]) == [1, 2, 2]
        assert cluster.nodes[1].api("POST", "events", entries) == single.api(
            "POST", "events", entries
        )
        for number, (body, media) in enumerate(bodies):
            wanted = single.post(body, media, path="readings")
            got = cluster.nodes[number % 3].post(body, media, path="readings")
            assert (got.status, got.body) == (wanted.status, wanted.body)
        wanted = every_answer(single)
        assert len(wanted["alarms"]["items"]) > 30
        assert len({item["rank"] for item in wanted["assets"]["items"]}) > 5
        for node in cluster.nodes:
            assert every_answer(node) == wanted
        for route, status in [
            ("assets/none", 404),
            ("assets/none/readings", 404),
            ("alarms/0", 404),
            ("jobs/0", 404),
            ("alarms?cursor=7", 400),
            ("assets?limit=0", 400),
            ("assets/W1/plot?from=%FF", 400),
        ]:
            assert cluster.nodes[0].get(route, status) == single.get(route, status)


def test_the_streams_have_three_replicas(cluster):
    for name in ("KV_solvane", "SOLVANE_INBOX", "SOLVANE_JOURNAL_11", "SOLVANE_ARCHIVE_0"):
        assert cluster.servers.stream(name)["config"]["num_replicas"] == 3
    assert cluster.shares(cluster.nodes[0]) == [4, 4, 4]
    metrics = cluster.nodes[0].request("GET", "/metrics").body.decode()
    for line in ("cluster_nodes 3", "cluster_partitions_held 4", "state_up 1"):
        assert f"solvane_{line}\n" in metrics


def test_what_an_operator_does_on_one_node_shows_on_all(cluster):
    first, second, third = cluster.nodes
    first.store(spoil(feed(20, "acked"), 10, None, power=0))
    (alarm,) = second.items("alarms?asset=acked")
    acked = second.api("POST", f"alarms/{alarm['id']}/ack", {"note": "On my way"})
    assert acked["acknowledged"]["note"] == "On my way"
    third.api("POST", "assets/acked/shelve", {"until": "2100-01-01"})
    for node in cluster.nodes:
        assert node.get(f"alarms/{alarm['id']}") == acked
        assert node.get("assets/acked")["shelved_until"].startswith("2100")
        changes = [(each["action"], each["address"]) for each in node.items("changes")]
        assert changes[-2:] == [("acknowledge", "127.0.0.1"), ("shelve", "127.0.0.1")]
    first.api("POST", "assets/acked/retire")
    assert [each["asset"] for each in third.items("assets?retired=true")] == ["acked"]


def test_an_event_has_one_id_on_every_node(cluster):
    first, second, third = cluster.nodes
    rows = spoil(feed(20, "streamed"), 10, None, power=0)
    with Stream(first, "?asset=streamed") as stream:
        verdicts = second.store(rows)
        events = stream.take(21)
    assert [each["data"] for each in events if each["event"] == "verdict"] == verdicts
    with Stream(third, "?asset=streamed", events[4]["id"]) as stream:
        assert stream.take(16) == events[5:]
    late = cluster.add()
    with Stream(late, "?asset=streamed", events[4]["id"]) as stream:
        assert stream.take(16) == events[5:]
    cluster.stop(late)
    cluster.settle()


def test_readings_by_subject_give_verdicts_and_alarms_by_subject(cluster):
    rows = spoil(feed(20, "by.subject"), 10, None, power=0)
    with cluster.servers.client() as listener, cluster.servers.client() as gateway:
        listener.subscribe("solvane.*.by_subject")
        for body in (rows[0], rows[1:5], ndjson(rows[5:])):
            assert "seq" in json.loads(gateway.request("solvane.readings.plant", body))
        heard = [listener.receive() for _ in range(21)]
    verdicts = [json.loads(body) for subject, body in heard if ".verdicts." in subject]
    (alarm,) = [json.loads(body) for subject, body in heard if ".alarms." in subject]
    assert [each["time"] for each in verdicts] == [row["time"] for row in rows]
    assert verdicts[-1]["cause"] == "stop"
    assert cluster.nodes[2].get(f"alarms/{alarm['id']}")["asset"] == "by.subject"
    wait_until(lambda: not cluster.servers.stream("SOLVANE_INBOX")["state"]["messages"])


def test_mosquitto_pub_of_a_reading_yields_a_verdict(cluster):
    (row,) = feed(1, "mqtt")
    command = f"mosquitto_pub -h 127.0.0.1 -p {cluster.servers.mqtt_ports[1]} -V 311 -q 1"
    command = [*command.split(), "-t", "solvane/readings/mqtt", "-m", json.dumps(row)]
    with Stream(cluster.nodes[0], "?asset=mqtt") as stream:
        # The server makes its own streams for the first client, which may not wait for that.
        wait_until(lambda: subprocess.run(command, timeout=60).returncode == 0)
        (event,) = stream.take(1)
    assert (event["data"]["time"], event["data"]["status"]) == (row["time"], "normal")


def test_what_cannot_be_read_is_set_aside_and_blocks_nothing(cluster):
    first, second = feed(2, "unblocked")
    bad = [b'{"asset": "unbl', b"\xff\x00\xfe", b"", b"[" * 5000, b"a,b\n1,2"]
    bad += [json.dumps([first, {"asset": "unblocked", "power": 1}]).encode()]
    with cluster.servers.client() as gateway:
        for body in (*bad, second):
            gateway.request("solvane.readings", body)
    wait_until(lambda: len(cluster.nodes[1].items("cluster/rejected?limit=2")) == len(bad))
    aside = cluster.nodes[0].items("cluster/rejected")
    assert [each["bytes"] for each in aside] == [len(body) for body in bad]
    assert (aside[0]["body"], aside[0]["subject"]) == (bad[0].decode(), "solvane.readings")
    assert "not JSON" in aside[4]["error"]
    assert "time is missing" in aside[5]["error"] and aside[5]["stored"] == 1
    wait_until(lambda: len(cluster.nodes[2].items("assets/unblocked/readings")) == 2)


def test_models_and_pins_reach_every_node(small, farm):
    first, second = small.nodes
    text = (farm / "T1" / "1.json").read_text()
    assert first.api("PUT", "models/T1", text, 201)["uploaded"] == 1
    assert second.api("PUT", "models/T1", text, 201)["uploaded"] == 2
    assert first.verdict(asset="T1", wind_speed=8)["version"] == 2
    first.api("POST", "models/T1/activate", {"version": 1})
    assert second.store(feed(1))[0]["version"] == 1
    late = small.add()
    assert (late.model("T1")["versions"], late.model("T1")["pinned"]) == ([2, 1], 1)
    assert late.get("models/T1@2") == first.get("models/T1@2")
    small.settle()
    assert first.request("POST", "/v2/repository/models/T1/unload").status == 200
    assert all(node.model("T1")["unloaded"] for node in small.nodes)
    solvane("cluster", "forget", "T1", "--nats", small.servers.url)
    wait_until(lambda: not any(node.model("T1") for node in small.nodes))
    again = solvane("cluster", "forget", "T1", "--nats", small.servers.url, status=1)
    assert 'no model "T1"' in again.stderr


def test_files_in_any_nodes_folder_reach_every_node(small, farm):
    first, second = small.nodes
    shutil.copytree(farm, first.state / "own")
    wait_until(lambda: second.model("T1"))
    rows = as_csv(simulated_readings(1500))
    solvane("fit", "-", "--models", second.state / "own", "--family", "bins", stdin=rows)
    wait_until(lambda: first.model("T1")["version"] == 2)
    assert first.model("T1")["family"] == "bins"
    (first.state / "own" / "T1" / "pinned").write_text("1\n")
    wait_until(lambda: second.model("T1")["version"] == 1)
    (first.state / "own" / "T1" / "pinned").unlink()
    wait_until(lambda: second.model("T1")["version"] == 2)
    (second.state / "own" / "T1" / "7.json").write_text("{")
    wait_until(lambda: "T1/7.json is not added" in second.log)
    small.stop(first)
    assert small.add(first.state).model("T1")["versions"] == [2, 1]


def test_a_job_trains_where_the_readings_are_and_serves_everywhere(small):
    names = ["J1", "J2", "J3", "J4"]
    for name in names:
        small.nodes[0].store(list(simulated_readings(700, name)))
    order = {"family": "bins", "set": {"width": 1}}
    jobs = [small.nodes[0].api("POST", "jobs", order | {"asset": name}, 202) for name in names]
    for job in jobs:
        wait_until(lambda: small.nodes[1].get(f"jobs/{job['id']}")["finished"])
    for node in small.nodes:
        listed = node.items("jobs?limit=3")
        assert [(job["asset"], job["status"]) for job in listed] == [(n, "done") for n in names]
        assert all(node.model(name)["version"] == 1 for name in names)
    assert small.nodes[1].api("POST", "jobs", {"asset": "none"}, 404)["code"] == "not_found"


def test_a_new_turbine_learns_a_model_that_every_node_has(small):
    small.nodes[0].store(without_model(simulated_readings(2000, "new")))
    wait_until(lambda: all(node.model("new") for node in small.nodes))


def test_tokens_reach_every_node(small):
    first, second = small.nodes

    def status(node, token):
        return node.request("GET", "/api/v1/assets", headers=token and bearer(token)).status

    token = make_token(first.state, "ops", "admin")
    wait_until(lambda: status(second, None) == 401)
    assert status(second, token) == 200
    late = small.add()
    assert status(late, None) == 401
    solvane("token", "revoke", "ops", "--state", late.state)
    wait_until(lambda: all(status(node, token) == 401 for node in small.nodes))


def test_a_single_daemons_data_moves_in_with_one_command(small, farm, tmp_path):
    rows, state = fleet_rows(), tmp_path / "state"
    flags = ["--state", state, "--models", farm]
    command = ["cluster", "import", "--nats", small.servers.url, *flags]
    with Daemon(*flags) as single:
        single.api("POST", "events", {"asset": "W5", "start": stamp(START + 59_000), "code": "E1"})
        single.store(rows[:9000])
        single.api("POST", f"alarms/{single.items('alarms')[0]['id']}/ack", {"note": "Seen"})
        assert "in use by another daemon" in solvane(*command, status=1).stderr
    said = solvane(*command).stderr
    assert "assets moved: 10, with 9000 readings" in said and "\x1b" not in said
    assert "there already: 10" in solvane(*command).stderr
    with Daemon(*flags) as single:
        assert every_answer(small.nodes[0]) == every_answer(single)
        assert small.nodes[1].items("changes") == single.items("changes")
        assert small.nodes[1].store(rows[8900:]) == single.store(rows[8900:])
        assert every_answer(small.nodes[1]) == every_answer(single)
        small.nodes[0].store(feed(1, "both"))
        single.store(feed(2, "both"))
    token = make_token(state, "old", "read")
    assert "both is left out" in solvane(*command, status=1).stderr
    small.nodes[0].headers = bearer(token)
    wait_until(lambda: small.nodes[0].get("about")["token"] == "old")
    assert len(small.nodes[0].items("assets/both/readings")) == 1


def test_an_import_from_another_time_zone_changes_nothing(small, farm, tmp_path):
    flags = ["--state", tmp_path, "--models", farm]
    with Daemon(*flags, "--timezone", "Europe/Istanbul") as single:
        single.store(feed(3))
    make_token(tmp_path, "old", "read")
    said = solvane("cluster", "import", "--nats", small.servers.url, *flags, status=1).stderr
    assert "counted in Europe/Istanbul" in said and "tokens in the cluster" not in said
    assert small.nodes[0].items("assets") == []


def test_backup_says_that_it_does_not_cover_a_cluster(cluster, tmp_path):
    result = solvane("backup", tmp_path, "--state", cluster.nodes[0].state, status=1)
    assert "back up NATS" in result.stderr


def test_a_single_daemon_says_that_it_is_in_no_cluster(daemon):
    assert "no cluster" in daemon.get("cluster", 404)["error"]


def test_the_script_starts_a_cluster_and_stops_it(farm, tmp_path):
    base = free_ports(13)[0]
    env = os.environ | {"CLUSTER_FOLDER": str(tmp_path / "a b"), "CLUSTER_PORT": str(base)}
    env["SOLVANE_BUILD"] = BUILD.name

    def script(*words):
        subprocess.run([ROOT / "scripts" / "cluster", *words], env=env, check=True, timeout=300)

    def post(port):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("POST", "/api/v1/readings", json.dumps(feed(1)[0]))
        return json.load(connection.getresponse())

    try:
        script("start", "--models", farm, "--partitions", "3")
        wait_until(lambda: post(base + 1).get("status") == "normal")
        assert post(base + 3)["arrival"] == "duplicate"
    finally:
        script("stop")
    for port in range(base + 1, base + 13):
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port))
