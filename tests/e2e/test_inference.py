"""The Open Inference Protocol, by hand. tests/interop has its stock client."""

import gzip
import json
import math
import shutil
import struct

import pytest
from harness import Daemon, simulated_readings, stamp, wait_until
from live import feed, without_model
from simulation import turbine

INFER = "/v2/models/T1/infer"
LENGTH = "Inference-Header-Content-Length"
OUTPUTS = dict(expected=0, low=0, high=0, score=0, status="", cause="")
TYPES = dict(FP64="d", FP32="f", FP16="e", INT8="b", INT16="h", INT32="i", INT64="q")
TYPES |= dict(UINT8="B", UINT16="H", UINT32="I", UINT64="Q")


def tensor(name="wind_speed", data=(8,), **changes):
    return dict(name=name, shape=[len(data)], datatype="FP64", data=list(data)) | changes


def binary(name, datatype, count, data):
    sizes = dict(binary_data_size=len(data))
    return dict(name=name, shape=[count], datatype=datatype, parameters=sizes), data


def infer(daemon, inputs, path=INFER, **more):
    """An input is a tensor, or one and its bytes."""
    listed = [each[0] if isinstance(each, tuple) else each for each in inputs]
    head = json.dumps(dict(inputs=listed, **more)).encode()
    tail = b"".join(each[1] for each in inputs if isinstance(each, tuple))
    return daemon.request("POST", path, head + tail, {LENGTH: len(head)} if tail else {})


def columns(reply):
    assert reply.status == 200, reply.body
    at = int(reply.headers.get(LENGTH, len(reply.body)))
    found = {}
    for output in json.loads(reply.body[:at])["outputs"]:
        values = found[output["name"]] = output.get("data", [])
        while "data" not in output and len(values) < output["shape"][0]:
            size = 8 if output["datatype"] == "FP64" else 4 + reply.body[at]
            item, at = reply.body[at : at + size], at + size
            is_number = output["datatype"] == "FP64"
            values.append(struct.unpack("<d", item)[0] if is_number else item[4:].decode())
    assert at == len(reply.body)
    return found


def scored(daemon, rows):
    verdicts = daemon.post(rows).json
    return {name: [each.get(name, none) for each in verdicts] for name, none in OUTPUTS.items()}


@pytest.mark.threaded
@pytest.mark.parametrize("count", [0, 3, 1000])
@pytest.mark.parametrize("is_binary", [False, True])
def test_the_numbers_are_those_of_score(daemon, count, is_binary):
    rows = list(simulated_readings(count))
    for row, (name, value) in zip(rows, dict(power=math.nan, wind_speed=-4.0).items()):
        row[name] = value
    given = {
        name: [row[name] for row in rows] for name in ("power", "wind_speed", "wind_direction")
    }
    inputs = [
        (
            binary(name, "FP64", count, struct.pack(f"<{count}d", *data))
            if is_binary
            else tensor(name, data)
        )
        for name, data in given.items()
    ]
    reply = infer(daemon, inputs, parameters=dict(binary_data_output=is_binary))
    assert columns(reply) == scored(daemon, rows) and (LENGTH in reply.headers) == is_binary


@pytest.mark.parametrize("datatype", [*TYPES, "BF16"])
def test_every_numeric_type_is_read(daemon, datatype):
    speeds = [0, 9, 100] + [-3] * (datatype[0] != "U") + [7.5] * ("INT" not in datatype)
    packed = [struct.pack("<" + TYPES.get(datatype, "f"), speed) for speed in speeds]
    data = b"".join(each[2:] if datatype == "BF16" else each for each in packed)
    reply = infer(daemon, [binary("wind_speed", datatype, len(speeds), data)])
    assert columns(reply) == scored(daemon, [dict(asset="T1", wind_speed=s) for s in speeds])


def test_a_solar_model_takes_time_as_a_number_or_as_text(daemon):
    row = dict(time=1717243200, ghi=540, latitude=55.79, longitude=12.53, period=3600)
    wanted = scored(daemon, [row | dict(model="erbs")])
    rest = [tensor(name, [row[name]]) for name in list(row)[1:]]
    text = stamp(row["time"])
    for time in (
        tensor("time", [row["time"]], datatype="INT64"),
        tensor("time", [text], datatype="BYTES"),
        binary("time", "BYTES", 1, struct.pack("<I", len(text)) + text.encode()),
    ):
        assert columns(infer(daemon, [time, *rest], "/v2/models/erbs/versions/1/infer")) == wanted
    assert wanted["expected"][0] > 0
    reply = infer(daemon, [tensor("time", [text, '"'], datatype="BYTES")], "/v2/models/erbs/infer")
    assert reply.json["parameters"]["first_rejection"].startswith('row 1: time """ is neither')


def test_the_request_chooses_the_outputs_and_their_form(daemon):
    inputs = [binary("colour", "UINT8", 1, b"x"), tensor(data=[[8], [None]], shape=[2, 1])]
    outputs = [dict(name="cause", parameters=dict(binary_data=True)), dict(name="status")]
    reply = infer(daemon, inputs, outputs=outputs, id='a"é')
    assert columns(reply) == dict(cause=["", "missing_input"], status=["estimate", "unjudged"])
    head = json.loads(reply.body[: int(reply.headers[LENGTH])])
    assert (head["id"], head["model_name"], head["model_version"]) == ('a"é', "T1", "1")
    packed = gzip.compress(json.dumps(dict(inputs=[tensor()])).encode())
    assert columns(daemon.request("POST", INFER, packed))["status"] == ["estimate"]


@pytest.mark.parametrize(
    "inputs, words",
    [
        ([tensor(shape="1")], "shape must be an array"),
        ([tensor(shape=["1"])], "whole numbers"),
        ([tensor(shape=[1.5])], "whole numbers"),
        ([tensor(shape=[-1])], "whole numbers"),
        ([tensor(shape=[2**63])], "whole numbers"),
        ([tensor(data=[1] * 4, shape=[2, 2])], "shape of [N]"),
        ([tensor(shape=[2])], "fewer than the 2"),
        ([tensor(data=[1, 2], shape=[1])], "more than the 1"),
        ([tensor(data=["8"])], "not FP64"),
        ([tensor(data=[{"a": 1}])], "not FP64"),
        ([tensor(datatype="BOOL")], "numeric"),
        ([tensor(datatype="BYTES")], "numeric"),
        ([tensor(name=3)], "name must be text"),
        ([tensor(), tensor()], "twice"),
        ([tensor(), tensor("power", [1, 2])], "not as long"),
        ([tensor("speed")], "no input is named"),
        ([tensor(), tensor("")], "has no name"),
        ([7], "must be an object"),
        ([binary("power", "FP64", 1, b"1234")], "fewer"),
        ([binary("time", "BYTES", 1, b"\xff\xff\xff\xff")], "fewer"),
        ([binary("power", "FP64", 1, b"12345678")[0]], "runs past the body"),
        ([(tensor(), b"x")], "belong to no input"),
    ],
)
def test_a_malformed_request_is_a_400_that_says_why(daemon, inputs, words):
    reply = infer(daemon, inputs)
    assert reply.status == 400 and words in reply.json["error"]


def test_other_refusals(daemon):
    assert "line 1" in daemon.request("POST", INFER, '{"inputs":[').json["error"]
    assert daemon.request("POST", INFER, "{}", {LENGTH: 3}).status == 400
    assert infer(daemon, [tensor()], outputs=[dict(name="colour")]).status == 400
    assert infer(daemon, [tensor(shape=[2_000_000])]).status == 413
    for model in ("nobody", "T1/versions/2", "T1/versions/x"):
        assert infer(daemon, [tensor()], f"/v2/models/{model}/infer").status == 404
        assert daemon.request("GET", f"/v2/models/{model}/ready").status == 404


def test_no_reply_holds_nan_or_infinity(daemon):
    odd = [math.nan, math.inf, -math.inf, 1e308, 5e-324, 8]
    pairs = [(a, b) for a in odd for b in odd]
    inputs = [
        binary(name, "FP64", 36, struct.pack("<36d", *values))
        for name, values in zip(("wind_speed", "power"), zip(*pairs))
    ]
    assert len(infer(daemon, inputs).json["outputs"]) == 6
    found = columns(infer(daemon, inputs, parameters=dict(binary_data_output=True)))
    assert all(math.isfinite(value) for name in list(OUTPUTS)[:4] for value in found[name])
    rows = [dict(asset="T1", wind_speed=a, power=b) for a, b in pairs if not math.isinf(a + b)]
    text = json.dumps(rows).replace("Infinity", "1e308")
    assert len(daemon.post(text).json) == len(rows)


def test_metadata_names_the_tensors(daemon):
    found = daemon.request("GET", "/v2/models/T1").json
    assert [each["name"] for each in found["inputs"]] == ["wind_speed", "power", "wind_direction"]
    assert ([each["name"] for each in found["outputs"]], found["versions"]) == ([*OUTPUTS], ["1"])


@pytest.mark.threaded
def test_an_unloaded_model_serves_nowhere_and_is_not_replaced(farm, tmp_path):
    shutil.copytree(farm, tmp_path / "m")
    with Daemon("--models", tmp_path / "m", "--reload-interval", 0) as running:

        def order(verb, name="T1", body=""):
            return running.request("POST", f"/v2/repository/models/{name}/{verb}", body).status

        assert (order("unload"), order("unload", "erbs"), order("load", "new")) == (200, 409, 404)
        assert "is unloaded" in infer(running, [tensor()]).json["error"]
        index = running.request("POST", "/v2/repository/index").json
        assert dict(name="T1", version="1", state="UNAVAILABLE", reason="unloaded") in index
        assert b"T1" not in running.request("POST", "/v2/repository/index", '{"ready":true}').body
        assert running.store(without_model(feed(1, start=1e9)))[0]["cause"] == "no_model"
        running.store(turbine(20))
        running.api("POST", "jobs", dict(asset="T1", family="bins"), 202)
        wait_until(lambda: "load it first" in running.log)
        assert order("load", body='{"parameters":{"config":"{}"}}') == 400
        assert order("load") == 200 and running.verdict(asset="T1", wind_speed=8)["version"] == 1
        shutil.copytree(farm / "T1", tmp_path / "m" / "new")
        assert order("load", "new") == infer(running, [tensor()], "/v2/models/new/infer").status
