"""What a reading judged alone gets."""

import pytest
from harness import simulated_power

NOON = {"model": "erbs", "time": "2024-06-01T12:00:00Z", "latitude": 55.79, "longitude": 12.53}
NIGHT = NOON | {"time": "2024-12-01T00:00:00Z"}
DAWN = NOON | {"time": "2024-06-01T03:20:00Z"}


@pytest.mark.parametrize(
    "reading, status, cause",
    [
        (dict(wind_speed=8, power=620), "normal", None),
        (dict(wind_speed="8", power=" 620.0", unknown={"a": [1]}), "normal", None),
        (dict(wind_speed=1, power=-3), "normal", None),
        (dict(wind_speed=18, power=1920), "normal", None),
        (dict(wind_speed=35, power=2000), "normal", None),
        (dict(wind_speed=8), "estimate", None),
        (dict(wind_speed=8, power=float("nan")), "estimate", None),
        (dict(wind_speed=None, power=600), "unjudged", "missing_input"),
        (dict(wind_speed=11, power=0), "anomaly", "stop"),
        (dict(wind_speed=11, power=0, air_pressure=101325), "anomaly", "stop"),
        (dict(wind_speed=15, power=900), "anomaly", "outlier"),
        (dict(wind_speed=4, power=1500), "anomaly", "outlier"),
        (dict(wind_speed=15, power=900, power_setpoint=900), "anomaly", "curtailment"),
        (dict(wind_speed=15, power=0, power_setpoint=0), "anomaly", "curtailment"),
        (dict(wind_speed=15, power=0, power_setpoint=900), "anomaly", "stop"),
        (dict(wind_speed=8, power=620, power_setpoint=900), "normal", None),
        (dict(wind_speed=-1, power=0), "anomaly", "sensor_fault"),
        (dict(wind_speed=1e308), "anomaly", "sensor_fault"),
        (dict(wind_speed=8, power=62000), "anomaly", "sensor_fault"),
        (dict(wind_speed=8, power=620, wind_direction=999), "anomaly", "sensor_fault"),
        (dict(wind_speed=30, power=0), "unjudged", "out_of_range"),
        (dict(asset="storm", wind_speed=22, power=0), "normal", None),
        (dict(asset="storm", wind_speed=27, power=0), "normal", None),
        (dict(asset="storm", wind_speed=27, power=2000), "normal", None),
        (dict(asset="calm", wind_speed=7, power=400), "normal", None),
        (dict(asset="calm", wind_speed=12, power=2000), "unjudged", "out_of_range"),
        (dict(asset="nobody", wind_speed=8), "unjudged", "no_model"),
        (NOON | dict(ghi=540), "estimate", None),
        (NOON | dict(ghi=540, dhi=330), "normal", None),
        (NOON | dict(ghi=100, dhi=104), "normal", None),
        (NOON | dict(ghi=850, dhi=845), "anomaly", "tracker_fault"),
        (NOON | dict(ghi=0), "anomaly", "sensor_fault"),
        (NOON | dict(ghi=100, dhi=400), "anomaly", "sensor_fault"),
        (NOON | dict(ghi=540, latitude=None), "unjudged", "missing_input"),
        (NOON | dict(ghi=540, time=None), "unjudged", "missing_input"),
        (NIGHT | dict(ghi=-2), "estimate", None),
        (NIGHT | dict(ghi=600), "anomaly", "sensor_fault"),
        (DAWN | dict(ghi=30, dhi=25), "unjudged", "low_sun"),
    ],
)
def test_status_and_cause(daemon, reading, status, cause):
    verdict = daemon.verdict(**{"asset": "T1"} | reading)
    assert (verdict["status"], verdict.get("cause")) == (status, cause)


@pytest.mark.parametrize(
    "reading, sensor",
    [
        (dict(asset="T1", wind_speed=-1, power=0), "wind_speed"),
        (dict(asset="T1", wind_speed=8, power=1e9), "power"),
        (dict(asset="T1", wind_speed=8, power=620, air_pressure=101325), "air_pressure"),
        (NOON | dict(ghi=100, dhi=400), "dhi"),
    ],
)
def test_a_sensor_fault_names_its_sensor(daemon, reading, sensor):
    assert daemon.verdict(**reading)["sensor"] == sensor


def test_a_stop_has_its_band_score_and_lost_energy(daemon):
    verdict = daemon.verdict(asset="T1", time="2024-03-01T12:20:00+02:00", wind_speed=11, power=0)
    assert verdict["time"] == "2024-03-01T10:20:00Z"
    assert (verdict["model"], verdict["version"]) == ("T1", 1)
    assert verdict["low"] < verdict["expected"] < verdict["high"]
    assert verdict["expected"] == pytest.approx(simulated_power(11), rel=0.03)
    assert verdict["lost_kwh"] == pytest.approx(verdict["expected"] / 6, abs=0.001)
    hour = daemon.verdict(asset="T1", wind_speed=11, power=0, period=3600)
    assert hour["lost_kwh"] == hour["expected"]


def test_the_edges_of_the_band_score_1_96(daemon):
    band = daemon.verdict(asset="T1", wind_speed=9)
    for edge, score in (("low", -1.96), ("expected", 0), ("high", 1.96)):
        assert daemon.verdict(asset="T1", wind_speed=9, power=band[edge])["score"] == score


def test_a_missing_input_falls_back_to_a_wider_band(daemon):
    east = daemon.verdict(asset="T1", wind_speed=9, wind_direction=90)
    unknown = daemon.verdict(asset="T1", wind_speed=9)
    assert east["expected"] == pytest.approx(simulated_power(9 * 0.95), rel=0.03)
    assert unknown["expected"] == pytest.approx(simulated_power(9), rel=0.03)
    assert unknown["high"] - unknown["low"] > 1.5 * (east["high"] - east["low"])


def test_expected_power_is_bounded_at_every_speed(daemon):
    speeds = [step / 10 for step in range(1000)]
    verdicts = daemon.post([{"asset": "storm", "wind_speed": speed} for speed in speeds]).json
    for speed, verdict in zip(speeds, verdicts, strict=True):
        assert 0 <= verdict["expected"] <= (2010 if 2 < speed < 25 else 0)


def test_erbs_agrees_with_pvlib(daemon):
    """The expected values are pvlib's erbs(), with its own solar position."""
    for ghi, dhi, dni in ((150, 148.14, 2.274), (540, 359.59, 220.241), (950, 156.75, 968.379)):
        verdict = daemon.verdict(**NOON, ghi=ghi)
        assert verdict["expected"] == pytest.approx(dhi, rel=0.003)
        assert verdict["dni"] == pytest.approx(dni, rel=0.003)
        assert verdict["diffuse_fraction"] == pytest.approx(dhi / ghi, rel=0.003)
        assert "low" not in verdict and verdict["period"] == 0


def test_night_has_no_light(daemon):
    verdict = daemon.verdict(**NIGHT, ghi=1.5, period=3600)
    assert (verdict["expected"], verdict["dni"]) == (0, 0) and verdict["zenith"] > 90


@pytest.mark.parametrize("time", [1709288400, 1709288400000, "1709288400", 1709288400.0])
def test_unix_times(daemon, time):
    assert daemon.verdict(time=time)["time"] == "2024-03-01T10:20:00Z"


@pytest.mark.parametrize("asset, echoed", [(7, "7"), (7.0, "7"), ('a"\\/风', 'a"\\/风')])
def test_an_asset_comes_back_as_text(daemon, asset, echoed):
    assert daemon.verdict(asset=asset)["asset"] == echoed


@pytest.mark.parametrize(
    "field, value",
    [
        ("wind_speed", "fast"),
        ("wind_speed", True),
        ("power", [1]),
        ("time", "2024-03-01T10:20:00"),
        ("time", "yesterday"),
        ("time", 1e300),
        ("period", -600),
        ("latitude", 91),
        ("asset", "x" * 65),
        ("asset", "a\nb"),
        ("asset", 1.5),
        ("model", "nothing"),
        ("model", "T1@9"),
        ("model", "../T1"),
    ],
)
def test_a_lone_malformed_reading_is_a_422_that_names_the_field(daemon, field, value):
    reply = daemon.post({"asset": "T1", "wind_speed": 8, field: value})
    assert reply.status == 422
    assert (reply.json["status"], reply.json["code"]) == ("rejected", "rejected")
    assert reply.json["error"].startswith(field)
