"""The routes that the dashboard draws from, its own files, and the demo's feed."""

import re
import time
from datetime import datetime

import pytest
from harness import ROOT, Daemon, as_csv, stamp, wait_until
from live import DAY, Stream, feed, spoil, troubled, without_model
from simulation import START, turbine
from stations import station


def test_thinning_keeps_every_anomaly(live):
    verdicts = live.store(troubled())
    plot = live.get("assets/T1/plot?points=50")
    normal = plot["points"].pop("normal")
    kept = {stamp(time) for group in plot["points"].values() for time in group["time"]}
    anomalies = {verdict["time"] for verdict in verdicts if verdict["status"] == "anomaly"}
    assert len(anomalies) > 150 and anomalies <= kept and 25 <= len(normal["time"]) <= 50
    assert normal["time"][-1] - normal["time"][0] > 9 * 86400 and plot["readings"] == 10 * DAY
    assert plot["points"]["stop"]["power"] == [0] * 17
    assert "points" in live.get("assets/T1/plot?points=1", 400)["error"]


def test_a_series_is_of_means_and_leaves_out_what_is_impossible(live):
    rows = spoil(feed(20 * DAY, start=1_700_001_600), 4, 5, power=-9999)
    live.store(rows)
    series = live.get("assets/T1/plot")["series"]
    assert (series["step"], len(series["time"])) == (1800, 20 * 48)
    assert min(series["power"]) > 0 and series["time"][0] == 1_700_001_600 + 600 * 2
    assert series["power"][0] == pytest.approx(sum(row["power"] for row in rows[:3]) / 3, abs=0.06)
    day = live.get("assets/T1/plot?from=2023-11-16&to=2023-11-16")
    assert (day["series"]["step"], len(day["series"]["time"])) == (600, DAY)
    assert live.get("assets/T1/plot?from=2030-01-01")["series"]["time"] == []


def test_a_stations_plot_has_its_measured_fractions(live):
    rows = [row | dict(model="erbs") for row in station(3)]
    live.store(rows)
    plot = live.get("assets/S1/plot")
    assert plot["kind"] == live.get("assets/S1")["kind"] == "solar"
    assert plot["series"]["dni"] == pytest.approx([row["dni"] for row in rows], abs=0.051)
    by_time, normal = {row["time"]: row for row in rows}, plot["points"]["normal"]
    truth = [by_time[stamp(time)]["dhi"] / by_time[stamp(time)]["ghi"] for time in normal["time"]]
    assert len(truth) > 25 and normal["diffuse_fraction"] == pytest.approx(truth, abs=1e-3)


def test_a_rose_is_centred_on_north(live):
    rows = feed(100, wind_speed=5, wind_direction=349)
    spoil(rows, 0, 25, wind_speed=17, wind_direction=-90)
    live.store(spoil(rows, 25, 50, wind_direction=11))
    rose = live.get("assets/T1/wind")["rose"]
    shares = {(one["from"], i): share for one in rose for i, share in enumerate(one["sectors"])}
    assert {key: share for key, share in shares.items() if share} == {(4, 0): 0.75, (16, 12): 0.25}


def test_versions_come_with_the_curves_that_score_gives(daemon):
    (version,) = daemon.get("models/T1/versions")["items"]
    point = version["points"][16]
    verdict = daemon.verdict(asset="T1", wind_speed=point["wind_speed"])
    assert version["serving"] and point["expected"] == verdict["expected"]
    erbs = {
        one["clearness_index"]: one
        for one in daemon.get("models/erbs/versions")["items"][0]["points"]
    }
    assert (erbs[0.1]["expected"], erbs[0.84]["expected"]) == (1 - 0.09 * 0.1, 0.165)
    assert daemon.get("models/none/versions", 404)["code"] == "not_found"


def test_a_job_has_a_picture_of_its_cleaning(tmp_path):
    with Daemon("--models", tmp_path) as daemon:
        body = as_csv(spoil(turbine(10), 300, 400, power=0)).replace("asset", "x")
        link = "jobs/" + daemon.api("POST", "jobs?family=bins&file=a/Hill.csv.gz", body, 202)["id"]
        wait_until(lambda: daemon.get(link)["status"] == "done")
        (picture,) = daemon.get(link + "/cleaning")["items"]
        counts = {label: group["count"] for label, group in picture["labels"].items()}
        assert picture["asset"] == "Hill" and counts == daemon.get(link)["labels"]
        assert set(picture["labels"]["stop"]["power"]) == {0}
        assert daemon.get("jobs/0/cleaning", 404)["code"] == "not_found"


def test_about_gives_the_zone_and_the_newest_reading(live):
    assert (live.get("about")["assets"], live.get("about")["newest"]) == (0, None)
    live.store(feed(3) + feed(2, "T2"))
    wanted = dict(
        assets=2, newest=stamp(START + 1200), timezone="UTC", stores=True, simulated=False
    )
    assert wanted.items() <= live.get("about").items()


def test_each_file_is_served_under_a_strict_policy(daemon):
    files = [file for file in (ROOT / "daemon" / "web").iterdir() if file.suffix in (".js", ".css")]
    home = daemon.request("GET", "/")
    folder = re.search(r'"(web/\w{16})/app.js"', home.body.decode())[1]
    for file in files:
        reply = daemon.request("GET", f"/{folder}/{file.name}")
        assert reply.body == file.read_bytes() and "immutable" in reply.headers["Cache-Control"]
        is_named = f"{folder}/{file.name}".encode() in home.body
        assert is_named != file.name.startswith("report"), file.name
    policy = home.headers["Content-Security-Policy"]
    assert len(files) > 10 and home.headers["Content-Type"].startswith("text/html")
    assert policy.startswith("default-src 'none'") and not re.search(
        r"unsafe|\*|http|data:", policy
    )
    stale = daemon.request("GET", "/web/0/app.js")
    assert stale.headers["Cache-Control"] == home.headers["Cache-Control"] == "no-cache"
    assert daemon.request("GET", f"/{folder}/meson.build").json["code"] == "not_found"


@pytest.mark.figures
def test_the_demo_starts_with_weeks_of_faults_and_plays_on():
    with Daemon(command="demo") as demo, Stream(demo, "?only=alarms") as alarms:
        found = {(alarm["asset"], alarm["cause"]) for alarm in demo.items("alarms")}
        causes = "stop stop curtailment sensor_fault icing underperformance tracker_fault".split()
        assert found == set(zip("T01 T02 T03 T04 T05 T06 S01".split(), causes))
        first = datetime.fromisoformat(demo.get("assets/T01")["first"]).timestamp()
        assert first < time.time() - 21 * 86400 and demo.get("about")["simulated"]
        assert any(event["data"]["asset"] == "T02" and not event["data"]["end"] for event in alarms)


def test_a_fast_feeds_readings_are_marked_by_their_own_window(live):
    live.store(spoil(feed(60 * 9, start=START + 10, step=10), 60 * 2, 60 * 6, power=0))
    points = live.get("assets/T1/plot")["points"]
    assert points["stop"]["power"] == [0] * 240 and min(points["normal"]["power"]) > 0


def test_sentinels_stay_out_of_the_plot_of_a_turbine_with_no_model(live):
    live.store(without_model(spoil(spoil(feed(9, "New"), 2, 3, power=-9999), 4, 5, power=65535)))
    assert live.get("assets/New/plot")["series"]["power"].count(None) == 2
