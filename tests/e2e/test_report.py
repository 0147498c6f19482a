"""`solvane report`: its figures, and how its page draws."""

import json
import re

import pytest
from harness import as_csv, json_lines, solvane
from live import troubled, without_model
from simulation import turbine
from stations import station, without

MARKUP = "</script><!--<img src=x onerror=alert(1)>"
QUICK = ["--family", "bins,tsk"]


def report(folder, rows, *flags, status=0):
    path = folder / "report.html"
    solvane("report", "-", "--out", path, *flags, stdin=as_csv(rows), status=status)
    return path, json.loads(re.search(r'id="data">(.*?)</script>', path.read_text(), re.S).group(1))


def test_its_figures_are_those_of_the_daemon_and_the_other_commands(live, farm, tmp_path):
    rows = without_model(troubled())
    (study,) = report(tmp_path, rows, "--models", farm, *QUICK)[1]["assets"]
    live.store(rows)
    losses = live.get("assets/T1/losses")
    assert losses["lost_kwh"] > 5000 and study["losses"]["by_cause"] == losses["by_cause"]
    assert study["losses"]["items"] == losses["items"]
    assert sorted(study["alarms"], key=lambda alarm: alarm["raised"]) == live.items("alarms")

    def lines(*command):
        return json_lines(solvane(*command, "-", "--json", stdin=as_csv(rows)).stdout)

    fits = {fit["method"]: fit["annual_energy_mwh"] for fit in study["wind"]["fits"]}
    own = lines("weibull", "--models", farm)
    assert fits == pytest.approx({fit["method"]: fit["annual_energy_mwh"] for fit in own})
    ranked = [one["holdout_rmse"] for one in study["families"]["items"]]
    assert ranked == pytest.approx([one["holdout_rmse"] for one in lines("compare", *QUICK)])
    labels = [row["label"] for row in lines("clean")]
    counts = {label: group["count"] for label, group in study["cleaning"]["labels"].items()}
    assert counts == {label: labels.count(label) for label in labels}


def test_a_stations_months_add_up_with_or_without_a_diffuse_sensor(tmp_path):
    rows = station(45)
    for sent in (rows, without(rows, "dhi", "dni")):
        (study,) = report(tmp_path, sent, "--family", "bins,erbs")[1]["assets"]
        assert [month["hours"] for month in study["sunshine"]] == [744, 336]
        total = sum(month["ghi"] for month in study["sunshine"])
        assert total == pytest.approx(sum(row["ghi"] for row in rows) / 1000)
        assert ("note" in study["families"]) == (sent is not rows)


def test_one_bad_asset_leaves_the_others_their_report(tmp_path):
    rows = turbine(8) + [row | dict(asset="short") for row in turbine(1)[:20]]
    assert [one["asset"] for one in report(tmp_path, rows, *QUICK, status=1)[1]["assets"]] == ["T1"]


def test_it_fails_early_and_overwrites_no_input(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(as_csv(turbine(8)))
    assert "--out" in solvane("report", path, status=2).stderr
    assert "which is an input" in solvane("report", path, "--out", path, status=2).stderr
    lost = solvane("report", path, "--out", tmp_path / "none" / "r.html", status=1).stderr
    assert "cannot write" in lost and "took" not in lost


@pytest.mark.browser
def test_the_page_draws_alone_and_names_stay_text(page, tmp_path):
    wind = [row | dict(asset=MARKUP) for row in turbine(10)]
    for row in wind[300:330]:
        row["power"] = 0
    files = [tmp_path / "<b>.csv", tmp_path / "station.csv"]
    for file, rows in zip(files, (wind, station(45))):
        file.write_text(as_csv(rows))
    solvane("report", *files, "--out", tmp_path / "r.html", *QUICK)
    page.driver.get((tmp_path / "r.html").as_uri())
    page.sees(MARKUP, "h1")
    for heading in ("Cleaning", "Families", "envelope", "Residuals", "annual energy", "Losses"):
        assert heading in page.text("h2")
    assert "Irradiation" in page.text("h2") and "<b>.csv" in page.text(".masthead")
    assert len(page.plots()) == 8 + 6
    beyond = """return Object.values(Chart.instances).filter(
        (chart) => chart.config.type === "scatter"
        && chart.data.datasets[0].data.some((point) => point.x > chart.scales.x.max)).length"""
    assert page.run(beyond) == 0
    assert page.run(
        "return [document.images.length, performance.getEntriesByType('resource')]"
    ) == [0, []]
    assert str(tmp_path) not in (tmp_path / "r.html").read_text()


def test_a_dead_sensors_time_is_not_counted_as_darkness(tmp_path):
    rows = station(45)
    for row in rows[31 * 24 :]:
        row.update(ghi=0, dhi=0, dni=0)
    (study,) = report(tmp_path, rows, "--family", "erbs", "--model", "erbs")[1]["assets"]
    assert study["sunshine"][0]["hours"] == 744 and study["sunshine"][1]["hours"] < 24
