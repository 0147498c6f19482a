"""The API's description agrees with the route table, and with what the daemon says."""

import json
import re
import shutil

import jsonschema
import pytest
from access import NAMES, route_table
from clusters import Servers
from harness import ROOT, Daemon, as_csv, solvane, wait_until
from live import feed, troubled, without_model
from stations import station

SPEC = json.loads((ROOT / "proto" / "openapi.json").read_text())
OPERATIONS = {
    (method.upper(), path): operation
    for path, methods in SPEC["paths"].items()
    for method, operation in methods.items()
}


def resolved(node):
    """With references followed, and no room for a field that is not described."""
    if isinstance(node, list):
        return [resolved(each) for each in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        return resolved(SPEC["components"][kind][name])
    closed = {"additionalProperties": False} if "properties" in node else {}
    return closed | {key: resolved(value) for key, value in node.items()}


def test_it_has_each_route_and_no_other(daemon):
    assert daemon.request("GET", "/openapi.json").json == SPEC
    described = [(*key, operation["x-role"]) for key, operation in OPERATIONS.items()]
    assert sorted(described) == sorted(route_table())
    assert solvane("--version").stdout.split()[1] == SPEC["info"]["version"]


def test_it_has_each_error_code_and_parameter():
    codes = re.findall(r'= \{"(\w+)", \d+\}', (ROOT / "base" / "error.c").read_text())
    assert sorted(set(codes)) == sorted(
        SPEC["components"]["schemas"]["Error"]["properties"]["code"]["enum"]
    )
    source = "".join(file.read_text() for file in (ROOT / "daemon" / "routes").glob("*.c"))
    read = set(re.findall(r'(?:parameter_\w+\(errand|http_query\([\w>-]+), "(\w+)"', source))
    assert len(read) > 15 and [name for name in read if f'"{name}"' not in json.dumps(SPEC)] == []


@pytest.fixture(params=["alone", "in a cluster"])
def nats(request):
    if request.param == "alone":
        yield []
        return
    with Servers(1) as servers:
        with Daemon("--nats", servers.url), servers.client() as gateway:
            gateway.request("solvane.readings", "{")
        yield ["--nats", servers.url]


def test_each_reply_has_only_the_fields_described(farm, tmp_path, nats):
    shutil.copytree(farm, tmp_path / "m")
    place = dict(asset="S1", model="general", latitude=40, longitude=-4)
    with Daemon("--models", tmp_path / "m", "--token", "0" * 16, *nats) as running:
        running.headers = {"Authorization": "Bearer " + "0" * 16}
        rows = troubled()
        running.store(rows + without_model(feed(9, "New")) + [row | place for row in station(3)])
        entry = dict(asset="T1", start=rows[100]["time"], code="7", name="Oil", level="alarm")
        running.api("POST", "events", entry)
        job = running.api("POST", "jobs?family=bins", as_csv(without_model(rows)), 202)["id"]
        wait_until(lambda: running.get(f"jobs/{job}")["finished"])
        wait_until(lambda: not nats or running.items("cluster/rejected"))
        alarm, succeeded = running.items("alarms")[0]["id"], set()
        bodies = dict(uploadModel=running.get("models/T1"), activateModel=dict(version=1))
        bodies |= dict(shelveAsset=dict(until=None), acknowledgeAlarm=dict(note="x"))
        for (method, path), operation in OPERATIONS.items():
            operation, name = resolved(operation), operation["operationId"]
            if name == "stream":
                continue
            content = operation.get("requestBody", {}).get("content", {})
            examples = content.get("application/json", {}).get("schema", {}).get("examples", [{}])
            body = json.dumps(bodies.get(name, examples[0])) if content else None
            for asset, model in (
                ("T1", "T1"),
                ("S1", "general"),
                ("New", "erbs"),
                ("none", "none"),
            ):
                names = dict(asset=asset, name=model, id=job if "jobs" in path else alarm)
                reply = running.request(method, path.format(**NAMES | names), body)
                media = reply.headers["Content-Type"].split(";")[0]
                schema = operation["responses"][str(reply.status)]["content"][media]["schema"]
                jsonschema.validate(reply.json if "json" in media else "text", schema)
                succeeded |= {name} if reply.status < 300 else set()
        assert len(succeeded) == len(OPERATIONS) - (1 if nats else 3)
