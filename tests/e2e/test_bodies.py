"""The four forms of a body, large and small, sound and broken."""

import csv
import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import NDJSON, SCORE, Daemon, as_csv, json_lines, ndjson, simulated_readings, solvane

GOOD = '{"asset":"T1","wind_speed":8}'
JSON = "application/json"


@pytest.fixture(scope="module")
def readings():
    """Enough for many slices, with the assets and the models mixed."""
    dice = random.Random(3)
    assets = ["T1", "T1", "storm", "calm", "nobody"]
    return [row | {"asset": dice.choice(assets)} for row in simulated_readings(20000, seed=2)]


def typed(row):
    texts = ("asset", "time", "status", "cause", "model", "sensor", "error")
    return {key: cell if key in texts else float(cell) for key, cell in row.items() if cell}


@pytest.mark.threaded
@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize("count", [2, 500, 20000])
def test_every_form_gives_the_same_verdicts_in_order(daemon, readings, count, declared):
    sent = readings[:count]
    array = daemon.post(json.dumps(sent, indent=1), JSON if declared else None)
    lines = daemon.post(ndjson(sent), NDJSON if declared else None)
    table = daemon.post(as_csv(sent), "text/csv; charset=utf-8" if declared else None)
    assert [verdict["time"] for verdict in array.json] == [reading["time"] for reading in sent]
    assert json_lines(lines.body) == array.json
    assert [typed(row) for row in csv.DictReader(table.body.decode().splitlines())] == array.json
    media = [reply.headers.get_content_type() for reply in (array, lines, table)]
    assert media == [JSON, NDJSON, "text/csv"]


@pytest.mark.threaded
def test_verdicts_do_not_depend_on_batch_threads_or_door(daemon, models, readings):
    whole = daemon.post(ndjson(readings), NDJSON)
    assert whole.headers["Transfer-Encoding"] == "chunked"
    verdicts = json_lines(whole.body)
    for row in range(0, len(readings), 211):
        assert daemon.post(readings[row]).json == verdicts[row]
    with Daemon("--models", models, "--threads", 1) as single:
        assert single.post(ndjson(readings), NDJSON).body == whole.body
    offline = solvane("score", "-", "--models", models, "--json", stdin=as_csv(readings))
    assert offline.stdout.encode() == whole.body


@pytest.mark.threaded
def test_clients_at_once_get_their_own_replies(daemon, readings):
    bodies = [ndjson(readings[i : i + size]) for i, size in enumerate([1, 100, 9000] * 4)]
    alone = [daemon.post(body, NDJSON).body for body in bodies]
    with ThreadPoolExecutor(len(bodies)) as pool:
        assert list(pool.map(lambda body: daemon.post(body, NDJSON).body, bodies)) == alone


def test_a_chunked_upload_is_read_whole(daemon, readings):
    parts = (ndjson(readings[i : i + 500]).encode() for i in range(0, 5000, 500))
    reply = daemon.request("POST", SCORE, parts, {"Content-Type": NDJSON})
    assert reply.body == daemon.post(ndjson(readings[:5000]), NDJSON).body


@pytest.mark.parametrize(
    "body, statuses",
    [
        (f"{GOOD}{GOOD}", "ee"),
        (f"\ufeff{GOOD}\r\n\r\n{GOOD}\r\n", "ee"),
        (f'{GOOD}\n{{"asset":\n{GOOD}', "ere"),
        (f'{{"asset":\n{GOOD}\n{GOOD}', "ree"),
        ('{\n  "asset": "T1",\n  "wind_speed": 8\n}\n' * 9000 + "{\n" + GOOD, "e" * 9000 + "re"),
        (f"oops\n{GOOD}", "re"),
        (f"[1]\n{GOOD}\n7\n{GOOD} x\n", "rerr"),
        (f'{GOOD}\n{{"note":"{"x" * 70000}"}}\n{GOOD}', "ere"),
        (f'{GOOD}\n{{"a":{"[" * 16}{"]" * 16}}}\n{{"a":{"[" * 15}{"]" * 15}}}', "eru"),
    ],
    ids=range(9),
)
def test_a_bad_line_is_rejected_and_the_rest_go_on(daemon, body, statuses):
    reply = daemon.post(body, "application/x-www-form-urlencoded")
    assert reply.status == 200
    assert "".join(verdict["status"][0] for verdict in json_lines(reply.body)) == statuses


def test_a_broken_line_deep_in_a_large_body_is_named(daemon):
    verdicts = json_lines(daemon.post(f"{GOOD}\n" * 30000 + "{bad}\n", NDJSON).body)
    assert "line 30001, column 2" in verdicts[-1]["error"]


def test_a_bad_item_of_an_array_is_rejected_and_the_rest_go_on(daemon):
    reply = daemon.post(f'[1, {{"power":"x"}}, {{"note":"{"x" * 70000}"}}, {GOOD}]')
    assert [verdict["status"] for verdict in reply.json] == ["rejected"] * 3 + ["estimate"]
    assert daemon.post(" [ ] ").json == []


@pytest.mark.parametrize(
    "body, media, status, code, words",
    [
        ('{"asset":"T1",\n "power":}', None, 400, "bad_json", "line 2, column 10"),
        ('{"asset":"é" x}', JSON, 400, "bad_json", "line 1, column 14"),
        (f"[{GOOD},]", None, 400, "bad_json", "column 32"),
        ("[" + f"{GOOD},\n" * 30000 + "{]", None, 400, "bad_json", "line 30001, column 2"),
        ("[" + f"{GOOD},\n" * 30000, JSON, 400, "bad_json", "the text ends"),
        (f"{GOOD}\n{GOOD}", JSON, 400, "bad_json", NDJSON),
        ('{"power":Infinity}', None, 400, "bad_json", "column 10"),
        (b'{"asset":"\xff"}', None, 400, "bad_json", "UTF-8"),
        (GOOD.encode("utf-16")[:-1], None, 400, "bad_request", "UTF-16 is damaged"),
        ("42", JSON, 400, "bad_json", "column 1"),
        ("[" * 100000, None, 400, "too_deep", "16 levels"),
        ('{"a":' * 17 + "1" + "}" * 17, None, 400, "too_deep", "16 levels"),
        ('{"note":"' + "x" * 70000 + '"}', None, 413, "too_large", "65536"),
        ("", None, 400, "bad_request", "empty"),
        ("hello", None, 400, "bad_csv", "not a JSON object"),
        ("time,power\n01/02/2024,1", "text/csv", 400, "bad_csv", "date-order"),
        ("<a/>", "text/xml", 415, "unsupported_media_type", "text/csv"),
    ],
    ids=range(17),
)
def test_a_bad_body_gets_an_error_and_the_daemon_goes_on(daemon, body, media, status, code, words):
    reply = daemon.post(body, media)
    assert (reply.status, reply.json["code"]) == (status, code)
    assert words in reply.json["error"]
    assert daemon.post(GOOD).status == 200


def test_csv_takes_the_table_flags_as_parameters(daemon):
    query = "?asset=T1&column=wind_speed=V&date-order=dmy&timezone=Europe/Lisbon&stamp=start"
    reply = daemon.post("time;V;power\n01/07/2024 10:00;11,0;0\n", "text/csv", query + "&period=60")
    (row,) = csv.DictReader(reply.body.decode().splitlines())
    assert (row["time"], row["cause"]) == ("2024-07-01T09:01:00Z", "stop")
    refusal = daemon.post("power\n1\n", "text/csv", "?timezon=UTC")
    assert (refusal.status, refusal.json["code"]) == (400, "bad_parameter")


@pytest.mark.threaded
@pytest.mark.parametrize("note", ["},{", [{"asset": "calm"}] * 40], ids=["text", "objects"])
def test_a_large_array_is_cut_only_between_its_own_items(daemon, readings, note):
    sent = [{"note": note} | row for row in readings]
    assert daemon.post(json.dumps(sent), JSON).json == json_lines(
        daemon.post(ndjson(readings), NDJSON).body
    )


@pytest.mark.parametrize("number", ["01.5", "1.", "1.e3", "-.5", "1.5e", "1.5e999", "1.5.5"])
@pytest.mark.parametrize("place", [0, 40000, 79990])
def test_the_first_fault_of_a_large_array_is_named_before_any_reply(daemon, place, number):
    items = [GOOD] * 79999 + ["{,}"]
    items[place] = '{"asset":"T1","wind_speed":%s}' % number
    reply = daemon.post("[" + ",\n".join(items) + "]", JSON)
    assert (reply.status, reply.json["code"]) == (400, "bad_json")
    assert f"line {place + 1}," in reply.json["error"]
