"""Wrong flags, settings, files and requests each get an error that names the cause."""

import gzip
import json
import shutil
import socket
import struct
import subprocess

import pytest
from harness import ROOT, SOLVANE, Daemon, as_csv, json_lines, simulated_readings, solvane
from harness import wait_until
from live import feed
from simulation import START
from stations import station, without

KEPT = ROOT / "tests" / "releases" / "format-1-schema-2" / "models"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    wind = list(simulated_readings(600))
    tables = {
        "wind": wind,
        "timeless": without(wind, "time"),
        "sun": station(20),
        "timeless_sun": without(station(20), "time"),
        "two_periods": station(20) + [row | {"asset": "S2"} for row in station(20, 1800)],
        "curve": [dict(wind_speed=speed, power=min(speed**3, 1500)) for speed in range(26)],
        "short_curve": [dict(wind_speed=5, power=100)],
        "log": [dict(start=wind[0]["time"], end=wind[5]["time"], code=1, status="stop")],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text(as_csv(rows))
    (folder / "plain").write_text("")
    return folder


FIT = "fit @wind.csv --models @m"
COMMANDS = [
    ("inspect @wind.csv --unit power", 2, "FIELD=UNIT"),
    ("inspect @wind.csv --unit power=horses", 2, "the units of power are"),
    ("inspect @wind.csv --column colour=red", 2, "wind_speed"),
    ("inspect @wind.csv --decimal dot", 2, "point or comma"),
    ("inspect @wind.csv --stamp late", 2, "start, middle or end"),
    ("inspect @wind.csv --latitude 91", 2, "from -90 to 90"),
    ("inspect @wind.csv --asset " + "x" * 65, 2, "longer than 64 bytes"),
    ("inspect @", 1, "Is a directory"),
    (f"{FIT} --family bins --set width", 2, "is not KEY=VALUE"),
    (f"{FIT} --family spline --set smoothing=-1", 2, "a number from 0.01 to 10000"),
    (f"{FIT} --family bins --set width=0.001", 1, "fewer than two bins"),
    (f"{FIT} --family mlp --set hidden=100,100", 1, "weights; the limit is"),
    (f"{FIT} --inputs wind_direction", 2, "must include wind_speed"),
    (f"{FIT} --inputs wind_speed,clearness_index", 2, "not an input of a wind model"),
    (f"{FIT} --pool all", 2, "only solar stations can be pooled"),
    (f"{FIT} --family table --average 3600", 2, "cannot be pooled or averaged"),
    ("fit @wind.csv --models @plain/m", 1, "Not a directory"),
    ("fit @curve.csv --models @m", 1, "pass --family table"),
    ("fit @short_curve.csv --models @m --family table", 1, "a maker's table has"),
    ("fit @timeless.csv --models @m --average 3600", 1, "--average needs rows with times"),
    ("fit @timeless.csv --models @m --events @log.csv", 1, "needs rows with a time column"),
    ("fit @timeless_sun.csv --models @m", 1, "needs a time column"),
    ("fit @two_periods.csv --models @m --pool all", 2, "pass --average"),
    ("clean @wind.csv --envelope @plain/out", 1, "cannot write"),
    ("clean @wind.csv --envelope /dev/full", 1, "No space left"),
    ("score @wind.csv --model erbs --alarms @plain/out", 1, "cannot write"),
    ("report @wind.csv --out @plain/out", 1, "cannot write"),
    ("compare @wind.csv --holdout some", 2, "--holdout must"),
    ("compare @wind.csv --family bins --against mlp", 2, "not among the families compared"),
    ("cluster dance", 2, "say import, or forget"),
    ("cluster import", 2, "--nats is missing"),
    ("backup", 2, "name "),
    ("backup @one @two", 2, "unexpected argument"),
    ("token create a --role read --state @plain/state", 1, "Not a directory"),
]


@pytest.mark.parametrize("command, status, words", COMMANDS)
def test_a_command_names_what_is_wrong_and_saves_no_model(files, command, status, words):
    assert words in solvane(*command.replace("@", f"{files}/").split(), status=status).stderr
    assert not list(files.glob("m/*/*.json"))


@pytest.mark.parametrize("command", ["score @wind.csv --model erbs", "inspect @wind.csv"])
def test_output_that_cannot_be_written_is_a_failure(files, command):
    with open("/dev/full", "w") as full:
        words = command.replace("@", f"{files}/").split()
        result = subprocess.run([SOLVANE, *words], stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1 and "cannot write the output" in result.stderr


@pytest.mark.parametrize(
    "text, words",
    [
        (b"[server]\nthreads = 1", "remove [server]"),
        ("threads = 1".encode("utf-16"), "save it as UTF-8"),
        (b"threads", "expected KEY = VALUE"),
        (b"log_requests = perhaps", "true or false"),
        (b"log_format = xml", "text or json"),
        (b"models =", "it must be a path"),
        (
            b"".join(b"webhook = http://127.0.0.1:1/%d\n" % n for n in range(9)),
            "there may be at most 8",
        ),
    ],
)
def test_a_wrong_settings_file_stops_the_start(tmp_path, text, words):
    (tmp_path / "conf").write_bytes(text + b"\n")
    flags = ["--config", tmp_path / "conf", "--listen", "127.0.0.1:0"]
    assert words in solvane("serve", *flags, status=2).stderr


def damaged(name, path, value):
    model = node = json.loads((KEPT / name / "1.json").read_text())
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    for step in steps:
        node = node[step]
    node[last] = value(node[last]) if callable(value) else value
    return model


@pytest.mark.parametrize(
    "name, path, value, words",
    [
        ("a-bins", "kind", "tidal", "unknown kind"),
        ("a-bins", "period", -1, '"period" must be'),
        ("a-bins", "family", "mlp", "is not that of the first form"),
        ("a-bins", "assets.0", "", "asset 1 is empty"),
        ("a-bins", "drift.allowance", -1, "must be positive"),
        ("a-bins", "forms.0.family", "oracle", "unknown family"),
        ("a-bins", "forms.0.band.below.3", 0, "widths must be positive"),
        ("a-bins", "forms.0.inputs.0.name", "clearness_index", "not an input of a wind model"),
        ("a-bins", "forms.0.inputs.0.low", 99, "range is backwards"),
        ("a-bins", "forms.0.parameters.x.3", 0, '"x" must rise'),
        ("a-spline", "forms", lambda forms: forms[:1], "must do without wind_direction"),
        ("a-spline", "forms.0.family", "bins", "cannot take 2 inputs"),
        ("a-spline", "forms.0.parameters.effects.1", 0.5, "an effect is a whole number"),
        ("a-mlp", "forms.0.parameters.hidden.0", 1000, "a layer has 1 to"),
        ("a-mlp", "forms.0.parameters.deviations.0", 0, "must be positive"),
        ("a-tsk", "forms.0.parameters.membership.0", 3, "0, 1 or 2"),
        ("a-piecewise", "forms.0.parameters.coefficients", lambda all: all[1:], "each piece"),
        ("a-louche", "forms.0.inputs", lambda all: all[:1], "needs 3 inputs"),
        ("S1", "site.latitude", 100, "not on Earth"),
    ],
)
def test_a_damaged_model_is_refused_with_its_fault(daemon, name, path, value, words):
    assert words in daemon.api("PUT", "models/new", damaged(name, path, value), 400)["error"]
    assert daemon.model("new") is None


def test_a_folders_faults_are_listed_and_what_is_sound_serves(tmp_path):
    for name in ("T1", "erbs", "broken"):
        shutil.copytree(KEPT / "T1", tmp_path / name)
    (tmp_path / "T1" / "pinned").write_text("7")
    for version in (1, 2):
        (tmp_path / "broken" / f"{version}.json").write_text("{")
    with Daemon("--models", tmp_path) as running:
        assert "pinned version, 7, is missing" in running.model("T1")["errors"][0]
        assert running.verdict(asset="T1", wind_speed=8)["version"] == 2
        assert "stock model's name" in running.model("erbs")["errors"][0]
        assert "no valid version" in running.verdict(model="broken", wind_speed=8)["error"]
        refusal = running.api("POST", "models/broken/activate", {"version": 1}, 409)
        assert "version 1 is broken" in refusal["error"]


INFER = "/v2/models/T1/infer"
TENSOR = {"name": "wind_speed", "datatype": "FP64", "shape": [1], "data": [8]}
SHARED = TENSOR | {"parameters": {"shared_memory_region": "a"}}
ENTRY = {"asset": "T1", "start": 1e9}
LONG = json.dumps({"note": "x" * 200_000})
REQUESTS = [
    ("POST /api/v1/score", "{}", {"Content-Encoding": "br"}, 415, "send the body as gzip"),
    ("POST /api/v1/readings?power=MW", "{}", {}, 400, "can only be `percent`"),
    ("GET /api/v1/changes?cursor=x", None, {}, 400, "cursor"),
    ("GET /api/v1/alarms?order=best", None, {}, 400, "oldest or newest"),
    ("GET /api/v1/stream?asset=%01", None, {}, 400, "asset"),
    ("GET /api/v1/stream", None, {"Last-Event-ID": "x"}, 400, "Last-Event-ID must be"),
    ("POST /api/v1/alarms/1/ack", '{"note":[1]}', {}, 400, "must be a single value"),
    ("POST /api/v1/alarms/1/ack", LONG, {}, 413, "this body may be at most"),
    ("POST /api/v1/jobs?asset=T9", "wind_speed,power\n", {}, 400, "no rows"),
    ("POST /api/v1/events", json.dumps([ENTRY] * 100_001), {}, 413, "at most 100000 log entries"),
    ("POST /api/v1/events", "[1]", {}, 422, "must be a JSON object"),
    ("POST /v2/repository/index", "[]", {}, 400, "must be a JSON object"),
    ("POST /v2/repository/index", LONG, {}, 413, "this body may be at most"),
    ("POST " + INFER, json.dumps({"inputs": [SHARED]}), {}, 400, "no such extension"),
    ("POST " + INFER, json.dumps({"inputs": [TENSOR]}) + "x", {}, 400, "text after the request"),
    ("POST " + INFER, gzip.compress(b"{}" * 99)[:-9], {}, 400, "cannot unpack"),
]


@pytest.mark.parametrize(
    "line, body, headers, status, words", REQUESTS, ids=[row[0] for row in REQUESTS]
)
def test_a_wrong_request_names_its_fault(daemon, line, body, headers, status, words):
    reply = daemon.request(*line.split(), body, headers)
    assert reply.status == status and words in reply.body.decode()


@pytest.mark.threaded
def test_a_client_that_leaves_before_its_reply_does_no_harm(farm):
    rows = feed(3000)
    many = TENSOR | {"shape": [200_000], "data": [8] * 200_000}
    bodies = {"/api/v1/readings": rows, INFER: {"inputs": [many]}, "/api/v1/score": rows * 10}
    with Daemon("--models", farm) as running:
        for path, body in [*bodies.items()] * 3:
            text = json.dumps(body)
            head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(text)}\r\n\r\n"
            with running.send_raw((head + text).encode()) as client:
                client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        running.store(rows)
        assert len(running.items("assets/T1/readings")) == len(rows)


def test_a_bad_row_of_a_table_is_rejected_with_its_line(files):
    table = "asset,wind_speed,power\nT1,8,600\nT1,8,600,1,2\nT1,8," + "6" * 70_000 + "\nT1,9,900\n"
    verdicts = json_lines(solvane("score", "-", "--models", KEPT, "--json", stdin=table).stdout)
    assert [verdict["status"] == "rejected" for verdict in verdicts] == [False, True, True, False]
    assert "line 3 has 5 cells, but the header has 3" in verdicts[1]["error"]
    assert "line 4 is over the limit" in verdicts[2]["error"]


def test_tokens_are_listed_without_their_secrets_and_a_damaged_file_is_named(tmp_path):
    def token(*words, **keywords):
        return solvane("token", *words, "--state", tmp_path, **keywords)

    made = json.loads(token("create", "gate", "--role", "ingest", "--json").stdout)
    listed = token("list").stdout
    assert listed.splitlines()[1].split()[:2] == ["gate", "ingest"] and made["token"] not in listed
    file = tmp_path / "tokens.json"
    file.write_text(file.read_text().replace("ingest", "king"))
    assert "each token needs a name, a role" in token("list", status=1).stderr


def test_without_openblas_a_daemon_scores_and_says_why_it_cannot_train(tmp_path):
    (tmp_path / "libopenblas.so.0").write_text("")
    shutil.copytree(KEPT, tmp_path / "m")
    rows = list(simulated_readings(1500, "new"))
    with Daemon("--models", tmp_path / "m", env={"LD_LIBRARY_PATH": str(tmp_path)}) as running:
        assert "cannot load OpenBLAS" in running.model("a-rbf")["errors"][0]
        running.store(rows)
        wait_until(lambda: "new cannot be given a model: cannot load OpenBLAS" in running.log)
        job = running.api("POST", "jobs", as_csv(rows), 202, "text/csv")
        assert "cannot load OpenBLAS" in wait_until(
            lambda: running.get(f"jobs/{job['id']}").get("error")
        )
        for route in ("plot", "curve", "wind", "losses"):
            running.get(f"assets/new/{route}")
        assert running.verdict(asset="T1", wind_speed=11, power=0)["cause"] == "stop"


def test_a_reading_that_expires_a_history_is_logged_once(farm, tmp_path):
    history, flags = feed(60, step=86400), ["--models", farm, "--state", tmp_path]
    with Daemon(*flags) as running:
        running.store(history)
        assert "expires" not in running.log
        running.store(feed(1, start=START + 800 * 86400))
        assert "T1: its newest reading expires those of a span of 69 days" in running.log
    with Daemon(*flags) as running:
        running.store(feed(1, start=START + 801 * 86400))
        assert "expires" not in running.log


def test_a_lone_row_at_new_years_midnight_is_no_baseline():
    rows = as_csv(without(feed(3000, start=1_514_764_800), "model"))
    said = solvane("change", "-", "--yearly", stdin=rows, status=1).stderr
    assert "two calendar years" in said and "left out" not in said
