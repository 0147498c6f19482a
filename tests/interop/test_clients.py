"""Standard clients and tools, as they come, against the real daemon."""

import json
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import numpy
import pytest
import tritonclient.http as triton
from access import examples, make_certificate
from clusters import Cluster, Servers
from harness import ROOT, Daemon, clean_environment, simulated_readings, wait_until
from live import Stream, feed, spoil, troubled
from tritonclient.utils import InferenceServerException, np_to_triton_dtype

SECRET = "correct-horse-battery-staple"
DEPLOY = ROOT / "deploy"


def run(*command, **keywords):
    env = clean_environment({"SOLVANE_TOKEN": SECRET, "no_proxy": "*"})
    result = subprocess.run(command, env=env, capture_output=True, text=True, **keywords)
    assert result.returncode == 0, result.stdout[-12000:] + result.stderr[-3000:]
    return result.stdout


@pytest.mark.parametrize("kind", ["float64", "float32", "float16", "int32"])
@pytest.mark.parametrize("is_binary", [True, False])
def test_tritonclient_gets_the_numbers_of_score(daemon, kind, is_binary):
    rows, inputs = list(simulated_readings(1000)), []
    for name in ("wind_speed", "power", "wind_direction"):
        values = numpy.array([row[name] for row in rows]).astype(kind)
        inputs.append(triton.InferInput(name, [1000], np_to_triton_dtype(values.dtype)))
        inputs[-1].set_data_from_numpy(values, **({} if is_binary else dict(binary_data=False)))
        for row, value in zip(rows, values.tolist()):
            row[name] = value
    verdicts = daemon.post(rows).json
    with triton.InferenceServerClient(f"127.0.0.1:{daemon.port}") as client:
        result = client.infer("T1", inputs)
        packed = client.infer("T1", inputs, "1", request_compression_algorithm="gzip")
    for name in ("expected", "low", "high", "score"):
        assert result.as_numpy(name).tolist() == [each.get(name, 0) for each in verdicts]
        assert (packed.as_numpy(name) == result.as_numpy(name)).all()
    for name in ("status", "cause"):
        assert result.as_numpy(name).tolist() == [each.get(name, "").encode() for each in verdicts]


def test_tritonclient_manages_models(farm):
    with Daemon("--models", farm) as running:
        client = triton.InferenceServerClient(f"127.0.0.1:{running.port}")
        assert client.is_server_live() and client.is_server_ready()
        assert "binary_tensor_data" in client.get_server_metadata()["extensions"]
        assert client.get_model_metadata("T1", "1")["inputs"][0]["name"] == "wind_speed"
        client.unload_model("T1")
        assert not client.is_model_ready("T1")
        assert client.get_model_repository_index()[0]["state"] == "UNAVAILABLE"
        client.load_model("T1")
        assert client.is_model_ready("T1", "1")
        with pytest.raises(InferenceServerException, match="does not exist"):
            client.load_model("nobody")


def test_the_manuals_triton_example_runs(farm):
    with Daemon("--models", farm, "--token", SECRET) as running:
        script = examples("clients.md", "python")[1].replace(":8640", f":{running.port}")
        assert "[b'' b'stop']" in run(sys.executable, "-c", script)


def test_schemathesis_finds_no_5xx_and_no_reply_outside_the_schema(farm, tmp_path):
    shutil.copytree(farm, tmp_path / "m")
    checks = "not_a_server_error status_code_conformance content_type_conformance"
    checks += " response_headers_conformance response_schema_conformance"
    with Daemon("--models", tmp_path / "m", "--token", SECRET) as running:
        running.headers = {"Authorization": f"Bearer {SECRET}"}
        running.store(troubled())
        report = run(
            Path(sys.executable).with_name("schemathesis"),
            *f"run http://127.0.0.1:{running.port}/openapi.json --seed 1 --max-examples 30".split(),
            *["--header", f"Authorization: Bearer {SECRET}", "--checks", ",".join(checks.split())],
            *"--exclude-operation-id stream --phases examples,coverage,fuzzing".split(),
            *"--suppress-health-check all".split(),
            cwd=tmp_path,
            timeout=1200,
        )
        print(report)
        assert int(re.search(r"(\d+) generated", report)[1]) > 1000
        assert b'code="500"' not in running.request("GET", "/metrics").body


def test_promtool_accepts_the_metrics_the_rules_and_the_guide(farm, tmp_path):
    trust = make_certificate(tmp_path)
    files = ["--tls-cert", tmp_path / "cert.pem", "--tls-key", tmp_path / "key.pem"]
    with Daemon("--models", farm, *files) as running:
        running.trust = trust
        running.store(troubled())
        running.request("GET", "/nothing")
        metrics = running.request("GET", "/metrics").body.decode()
    with Servers(1) as servers, Cluster(servers, "--partitions", 1, nodes=1) as cluster:
        of_a_node = cluster.nodes[0].request("GET", "/metrics").body.decode()
    for text in (metrics, of_a_node):
        run("promtool", "check", "metrics", input=text)
    rules = DEPLOY / "prometheus-rules.yml"
    run("promtool", "check", "rules", rules)
    for name in set(re.findall(r"solvane_\w+", rules.read_text())):
        assert f"# TYPE {name} " in (of_a_node if "_cluster_" in name else metrics)
    (tmp_path / "scrape.yml").write_text(examples("operations.md", "yaml")[0])
    run("promtool", "check", "config", "--syntax-only", tmp_path / "scrape.yml")


def test_a_rule_fires_when_the_readings_stop(tmp_path):
    alert = dict(
        exp_labels=dict(job="solvane", instance="a", severity="critical"),
        exp_annotations=dict(
            summary="No reading has been stored for half an hour; check the gateway"
        ),
    )
    labels = 'job="solvane",instance="a"'
    series = [
        dict(series=f"solvane_assets{{{labels}}}", values="6x120"),
        dict(series=f'solvane_readings_total{{{labels},mode="stored"}}', values="0+1x60 60x60"),
    ]
    checks = [
        dict(eval_time=time, alertname="SolvaneGetsNoReadings", exp_alerts=alerts)
        for time, alerts in (("59m", []), ("115m", [alert]))
    ]
    case = dict(interval="1m", input_series=series, alert_rule_test=checks)
    plan = dict(rule_files=[str(DEPLOY / "prometheus-rules.yml")], tests=[case])
    (tmp_path / "test.yml").write_text(json.dumps(plan))
    run("promtool", "test", "rules", tmp_path / "test.yml")


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def proxied(live, tmp_path):
    """The daemon, as its clients see it through the sample nginx."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    block = (DEPLOY / "nginx.conf").read_text().replace(":8080", f":{port}")
    folders = "".join(
        f"{kind}_temp_path {kind};" for kind in "client_body proxy fastcgi uwsgi scgi".split()
    )
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid pid; events {} http { access_log off;"
        + f"{folders}\n{block.replace(':8640', f':{live.port}')} }}"
    )
    command = [shutil.which("nginx") or "/usr/sbin/nginx", "-p", tmp_path, "-c", "nginx.conf"]
    with subprocess.Popen([*command, "-e", "stderr"]) as nginx:
        try:
            wait_until(lambda: is_open(port))
            live.port, live.prefix = port, "/solvane"
            yield live
        finally:
            nginx.terminate()


def test_the_stream_and_the_api_work_through_nginx(proxied):
    rows = spoil(feed(20, "a/b c"), 15, None, power=0)
    with Stream(proxied, "?asset=a%2Fb%20c") as stream:
        for row in rows[:3]:
            proxied.store(row)
            (event,) = stream.take(1)
            assert event["data"]["time"] == row["time"]
    proxied.headers = {"Origin": f"http://127.0.0.1:{proxied.port}"}
    proxied.store(rows)
    with Stream(proxied, "?only=alarms", event["id"]) as resumed:
        assert resumed.take(1)[0]["data"]["cause"] == "stop"
    assert proxied.get("assets/a%2Fb%20c")["readings"] == 20
    assert b"app.js" in proxied.request("GET", "/").body
