"""Models over HTTP, training jobs, and a new turbine's first model, on simulated data."""

import json
import shutil

import pytest
from harness import Daemon, as_csv, wait_until
from live import DAY, feed, offline, spoil, without_model
from simulation import turbine
from stations import station, without

pytestmark = pytest.mark.threaded


@pytest.fixture
def own(farm, tmp_path):
    """A daemon with a models folder that it may change."""
    shutil.copytree(farm, tmp_path / "models")
    with Daemon("--models", tmp_path / "models", "--reload-interval", 0) as daemon:
        yield daemon


def serving(daemon, asset="T1"):
    return daemon.verdict(asset=asset, wind_speed=8).get("version")


def finished(daemon, job):
    def outcome():
        now = daemon.get("jobs/" + job["id"])
        assert 0 <= now["progress"] <= 1
        return now["finished"] and now

    return wait_until(outcome)


def named(rows, asset):
    return [row | {"asset": asset} for row in rows]


def test_a_model_is_downloaded_uploaded_pinned_and_unpinned(own, farm):
    model = own.get("models/T1")
    assert model == json.loads((farm / "T1/1.json").read_text())
    assert own.api("PUT", "models/T1", model | {"period": 300}, status=201)["version"] == 2
    assert serving(own) == 2
    entry = own.api("POST", "models/T1/activate", {"version": 1})
    assert (entry["pinned"], entry["candidate"], serving(own)) == (1, 2, 1)
    assert own.get("models/T1?version=2")["period"] == own.get("models/T1@2")["period"] == 300
    assert own.api("POST", "models/T1/activate", {"version": None})["pinned"] is None
    assert serving(own) == 2
    own.api("PUT", "models/mine", own.get("models/erbs"), status=201)


@pytest.mark.parametrize(
    "method, route, body, status, words",
    [
        ("GET", "models/none", None, 404, "does not exist"),
        ("GET", "models/T1?version=7", None, 404, "no version 7"),
        ("GET", "models/..%2FT1?version=1", None, 404, "does not exist"),
        ("PUT", "models/T1", {"format": 1}, 400, "not a model file"),
        ("PUT", "models/..%2Fout", {}, 400, "letters"),
        ("PUT", "models/Erbs", {}, 409, "stock"),
        ("POST", "models/T1/activate", {"version": 7}, 404, "no version 7"),
        ("POST", "models/T1/activate", {"version": 1.5}, 400, "whole number"),
        ("POST", "models/T1/activate", {}, 400, "missing"),
        ("POST", "jobs", {"asset": "none"}, 404, "no readings"),
        ("POST", "jobs", {"asset": "T1", "family": "x"}, 400, "unknown family"),
        ("POST", "jobs", {"asset": "T1", "famly": "x"}, 400, "not an option"),
        ("POST", "jobs", "wind_speed,power\n1,2\n", 400, "?asset="),
        ("POST", "jobs?asset=a&cut_in=99", "wind_speed,power\n1,2\n", 400, "0 to 10"),
        ("GET", "jobs/1", None, 404, "no job"),
    ],
)
def test_a_bad_request_changes_nothing(own, tmp_path, method, route, body, status, words):
    assert words in own.api(method, route, body, status)["error"]
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["1.json"]


def test_a_retrained_model_waits_as_a_candidate_until_it_is_activated(own):
    rows = turbine(20, seed=3)
    own.store(rows)
    order = {"asset": "T1", "family": "polynomial", "set": {"degree": 5}, "to": rows[1999]["time"]}
    job = finished(own, own.api("POST", "jobs", order, status=202))
    assert (job["status"], job["version"], job["serving"], job["rows"]) == ("done", 2, False, 2000)
    assert (serving(own), own.get("assets/T1")["candidate"]) == (1, 2)
    assert own.get("models/T1@2")["family"] == "polynomial"
    job = finished(own, own.api("POST", "jobs", order | {"activate": True}, status=202))
    assert (job["serving"], serving(own)) == (True, 3)
    assert [each["version"] for each in own.items("jobs?limit=1")] == [2, 3]


def test_an_uploaded_table_trains_each_of_its_assets(own):
    table = (
        as_csv(named(turbine(15), "a/b") + named(turbine(15)[:5], "short")) + "a/b,never,1,1,1\n"
    )
    job = finished(own, own.api("POST", "jobs?family=bins", table, 202, media="text/csv"))
    assert job["status"] == "failed" and job["error"].startswith("short: ")
    assert [each.get("serving") for each in job["models"]] == [True, None]
    assert serving(own, "a/b") == 1
    assert job["skipped"] == 1 and "never" in job["skipped_because"]


def test_a_station_is_trained_at_a_given_position_and_then_judged_as_offline(own, tmp_path):
    rows = named(without(station(100), "latitude", "longitude"), "S1")
    own.store(rows[:2000])
    assert own.get("assets/S1")["state"] == "no_model"
    order = {"asset": "S1", "latitude": -23, "longitude": -48}
    assert finished(own, own.api("POST", "jobs", order, status=202))["serving"]
    assert finished(own, own.api("POST", "jobs", {"asset": "S1"}, status=202))["status"] == "done"
    later = [row | {"asset": "S2", "model": "S1", "period": 3600} for row in rows[2000:]]
    spoil(later, 100, 150, dhi=lambda row: row["ghi"], dni=0)
    verdicts, alarms = offline(tmp_path / "models", tmp_path, later)
    assert own.store(later[:123]) + own.store(later[123:]) == verdicts
    assert alarms and own.items("alarms") == alarms


def test_a_new_version_keeps_an_open_alarm(own):
    rows = spoil(feed(30), 5, 15, power=0)
    own.store(rows[:10])
    own.api("PUT", "models/T1", own.get("models/T1"), status=201)
    assert {verdict["version"] for verdict in own.store(rows[10:])} == {2}
    assert [alarm["readings"] for alarm in own.items("alarms")] == [10]


def test_a_new_turbine_gets_a_provisional_model_and_then_a_candidate(own):
    rows = named(turbine(90, seed=5), "new")
    calm = [row for row in rows[: 60 * DAY] if row["wind_speed"] < 9][:1500]
    assert {each["cause"] for each in own.store(calm[:1070])} == {"no_model"}
    assert own.get("assets/new")["state"] == "learning"
    own.store(calm[1070:])
    wait_until(lambda: serving(own, "new"))
    assert own.get("assets/new")["provisional"] and own.model("new")["training"]["automatic"]

    assert own.store(rows[60 * DAY :])[-1]["version"] == 1
    wait_until(lambda: own.get("assets/new")["candidate"])
    assert serving(own, "new") == 1
    assert not own.api("POST", "models/new/activate", {"version": 2})["provisional"]


def test_hours_of_standstill_do_not_count_towards_a_first_model(own):
    own.store(spoil(without_model(feed(200 * 6, "new")), 100, 400, power=0))
    hours = wait_until(lambda: own.get("assets/new")["learning"]["clean_hours"])
    assert 140 < hours <= 150 and own.items("jobs") == []
