"""Training and comparing diffuse-fraction models, on simulated stations."""

import json
import math
import random
import statistics

import pytest
from harness import STOCK, as_csv, json_lines, solvane, stamp
from stations import NEW_YEAR, fit, read_csv, relative_rmse, score, share_in_band, station, without

QUICK = ["--family", "polynomial"]


@pytest.fixture(scope="module")
def rows():
    return station(60)


def error_on(rows, *flags):
    verdicts = score(without(rows, "dhi", "dni"), *flags)
    return relative_rmse([pair for pair in zip(rows, verdicts) if pair[0]["ghi"] > 100])


def labels(rows, *flags):
    return [
        row["label"] for row in read_csv(solvane("clean", "-", *flags, stdin=as_csv(rows)).stdout)
    ]


def compare(rows, *flags):
    return json_lines(solvane("compare", "-", "--json", *flags, stdin=as_csv(rows)).stdout)


@pytest.mark.parametrize("family", ["polynomial", "mlp", "rbf", "grnn", "anfis", "svr"])
def test_each_family_learns_a_station_and_repeats(rows, tmp_path, family):
    flags = ["--family", family] + ["--input-set", 2] * (family != "polynomial")
    fit(tmp_path, rows, *flags)
    fit(tmp_path, rows, *flags, "--threads", 1)
    assert (tmp_path / "S1/1.json").read_text() == (tmp_path / "S1/2.json").read_text()
    assert error_on(station(30, seed=2), "--models", tmp_path) < 9


@pytest.mark.threaded
def test_auto_leaves_the_general_model_for_a_station_that_is_unlike_it(tmp_path):
    def hazy(clearness):
        return 1 - 0.7 * clearness

    fit(tmp_path, station(25, fraction=hazy))
    later = station(20, fraction=hazy, seed=2)
    assert error_on(later, "--models", tmp_path) < 6 < error_on(later, "--model", "general") / 4


def test_a_short_history_leans_on_the_general_model(tmp_path):
    dice, rows = random.Random(1), without(station(30), "dhi", "dni")
    for row, verdict in zip(rows, score(rows, "--model", "general")):
        row["dhi"] = round(min(verdict["expected"] * dice.gauss(1, 0.1), row["ghi"]), 2)
    fit(tmp_path, rows)
    assert all("base" in form for form in json.loads((tmp_path / "S1/1.json").read_text())["forms"])
    winter = without(station(20, start=NEW_YEAR + 170 * 86400, seed=3), "dhi", "dni")
    general = [
        row | {"dhi": v["expected"]} for row, v in zip(winter, score(winter, "--model", "general"))
    ]
    assert error_on(general, "--models", tmp_path) < 4


@pytest.mark.parametrize("step, period", [(900, 900), (900, 3600), (3600, 86400)])
def test_a_model_can_have_any_period_that_its_rows_make_up(tmp_path, step, period):
    days = 150 if period == 86400 else 20
    line = json.loads(
        fit(tmp_path, station(days, step), *QUICK, "--average", period, "--json").stdout
    )
    assert line["period"] == period and abs(line["rows"] - days * 86400 / period) <= 1
    later = without(station(days, step, seed=2), "dni")
    verdicts = score(later, "--models", tmp_path, "--average", period)
    scores = [v["score"] for v in verdicts if not math.isnan(v["score"])]
    assert {v["period"] for v in verdicts[1:-1]} == {period}
    assert 0.9 < statistics.mean(abs(score) <= 1.96 for score in scores) < 1


def daily(rows):
    return {v["time"]: v for v in score(rows, "--model", "botucatu-daily", "--average", 86400)}


def test_days_are_solar_ones_and_need_most_of_their_light():
    rows = without(station(4, 900, site=(-17, 179.5)), "dhi", "dni")
    whole, day = daily(rows), "2023-01-02T12:02:00Z"
    inside = [row["ghi"] for row in rows[48:144]]
    assert whole[day]["expected"] / whole[day]["diffuse_fraction"] == pytest.approx(
        statistics.mean(inside), rel=1e-4
    )
    by_day = daily([row for row in rows if row["ghi"] > 0])
    assert by_day[day]["clearness_index"] == pytest.approx(whole[day]["clearness_index"], rel=2e-3)
    assert daily(rows[:85] + rows[105:])[day]["cause"] == "missing_input"


def test_wind_is_averaged_too(tmp_path):
    rows = [
        dict(asset="T1", time=stamp(NEW_YEAR + 600 * (i + 1)), wind_speed=i // 6 % 200 / 10)
        | dict(wind_direction=i % 360, power=min(max(i // 6 % 200 - 30, 0) * 20, 2000) + i % 6)
        for i in range(6000)
    ]
    flags = ["--family", "spline", "--inputs", "wind_speed,wind_direction", "--no-clean", "--json"]
    line = json.loads(fit(tmp_path, rows, *flags, "--average", 3600).stdout)
    assert (line["rows"], line["period"]) == (1000, 3600) and line["rmse"] < 5


@pytest.mark.parametrize(
    "flags, status, words",
    [
        (["--average", 5400], 2, "not a whole number of the rows' 3600 s"),
        (["--average", 600], 2, "not a whole number"),
        (["--average", 86400], 1, "only 60 rows"),
        (["--input-set", 9], 2, "from 1 to 8"),
        (["--input-set", "all"], 2, "solvane compare"),
        (["--input-set", 2, "--inputs", "clearness_index"], 2, "not both"),
        (["--ring-width", 0.1], 2, "needs --shadow-ring"),
        (["--shadow-ring", "yes"], 2, "isotropic or anisotropic"),
        (["--shadow-ring", "isotropic", "--ring-width", 10], 2, "of its radius"),
        (["--family", "mlp", "--set", "hidden=4,4", "--set", "members=2"], 2, "one hidden layer"),
    ],
    ids=range(10),
)
def test_fit_refuses_what_it_cannot_do(rows, tmp_path, flags, status, words):
    assert words in fit(tmp_path, rows, *flags, status=status).stderr
    assert not list(tmp_path.iterdir())


def test_swapped_columns_or_two_stations_as_one_get_no_model(rows, tmp_path):
    swapped = [row | {"ghi": row["dhi"], "dhi": row["ghi"]} for row in rows]
    assert "swapped" in fit(tmp_path, swapped, *QUICK, status=1).stderr
    two = rows + station(5, site=(-33, 151))
    assert "an asset of its own" in fit(tmp_path, two, *QUICK, status=1).stderr


def test_light_in_another_unit_gets_no_model(rows, tmp_path):
    in_kj = [row | {key: row[key] * 3.6 for key in ("ghi", "dhi")} for row in without(rows, "dni")]
    in_mj = [row | {key: row[key] / 1000 for key in ("ghi", "dhi")} for row in in_kj]
    for wrong in (in_kj, in_mj):
        assert "check its unit" in fit(tmp_path, wrong, *QUICK, status=1).stderr


@pytest.mark.parametrize(
    "site, flags, words",
    [
        ((-23, -48), ["--stamp", "start"], "--stamp end"),
        ((-23, -48), ["--stamp", "middle"], "--stamp end"),
        ((-23, -48), ["--timezone", "-02:00"], "time zone is 2 h east"),
        ((50, 14), ["--timezone", "+01:00"], "--stamp start"),
        ((50, 14), ["--column", "longitude=", "--longitude", -14], "--longitude 14"),
        ((40, 0), ["--column", "latitude=", "--latitude", -30], "--latitude 30"),
    ],
    ids=range(6),
)
def test_fit_warns_of_a_wrong_clock_or_position(tmp_path, site, flags, words):
    start = NEW_YEAR + 86400 * (120 if site[0] == 40 else 70)
    rows = [row | {"time": row["time"][:-1]} for row in station(40, site=site, start=start)]
    assert "warning" not in fit(tmp_path, rows, *QUICK).stderr
    status = 1 if site[0] == 40 else 0
    assert words in fit(tmp_path, rows, *QUICK, *flags, status=status).stderr


def test_fit_warns_of_summer_time_that_the_logger_does_not_keep(tmp_path):
    rows = [row | {"time": row["time"][:-1]} for row in station(365, site=(51, 0))]
    assert (
        "between summer and winter"
        in fit(tmp_path, rows, *QUICK, "--timezone", "Europe/London").stderr
    )


def test_fit_leaves_faults_out(rows, tmp_path):
    dice, spoiled = random.Random(1), [dict(row) for row in without(rows, "dni")]
    for row in spoiled[240:480]:
        row["dhi"] = round(row["ghi"] * dice.uniform(0.95, 1.02), 2)
    for row in spoiled[600:700]:
        row["ghi"] = 0
    odd = [row for row in spoiled[800::3] if row["dhi"] > 0.95 * row["ghi"] > 100]
    for row in odd:
        row["dhi"] = round(0.15 * row["ghi"], 2)
    found = labels(spoiled)
    assert set(found[240:480]) <= {"tracker_fault", "low_sun"} and "normal" not in found[600:700]
    assert len(odd) > 5 and {found[spoiled.index(row)] for row in odd} == {"outlier"}
    daylight = [label for label in labels(rows) if label != "low_sun"]
    assert daylight.count("normal") > 0.995 * len(daylight)
    later = station(30, seed=2)
    fit(tmp_path, spoiled, *QUICK)
    assert error_on(later, "--models", tmp_path) < 8
    fit(tmp_path, spoiled, *QUICK, "--no-clean")
    assert error_on(later, "--models", tmp_path) > 20


def test_the_thesis_and_the_bsrn_screen_differently(rows):
    noon = next(i for i, row in enumerate(rows) if row["ghi"] > 900)
    dull = next(i for i, row in enumerate(rows) if row["dhi"] > 0.95 * row["ghi"] > 100)
    changed = [dict(row) for row in rows]
    changed[noon]["dni"] *= 0.8
    changed[dull].update(dhi=1.02 * rows[dull]["ghi"], dni=0)
    changed[noon + 24].update(ghi=1450, dhi=500, dni=1000)
    picked = (noon, dull, noon + 24)
    assert [labels(changed)[i] for i in picked] == ["sensor_fault", "normal", "enhanced"]
    assert [labels(changed, "--paper")[i] for i in picked] == ["normal", "sensor_fault", "enhanced"]


def test_a_dead_beam_sensor_does_not_cost_the_sunny_rows(rows, tmp_path):
    result = fit(tmp_path, [row | {"dni": 0} for row in rows], *QUICK, "--json")
    assert "dni was set aside" in result.stderr
    assert "sensor_fault" not in json.loads(result.stdout)["labels"]


def test_a_shadow_ring_is_corrected_in_training_and_in_judging(tmp_path):
    """At the equator and the equinox, a ring hides 2 × width / (π × radius) of an even sky."""
    true = without(station(24, site=(0, 0), start=NEW_YEAR + 67 * 86400), "dni")
    ringed = [
        row | {"dhi": round(row["dhi"] * (1 - 2 * 0.08 / (math.pi * 0.3)), 2)} for row in true
    ]
    ring = ["--ring-width", 0.08, "--ring-radius", 0.3, *QUICK]
    fit(tmp_path, ringed, "--shadow-ring", "isotropic", *ring)
    assert error_on(true, "--models", tmp_path) < 8
    even = score(ringed, "--models", tmp_path)
    assert abs(statistics.mean(v["score"] for v in even if v["status"] == "normal")) < 0.2
    off = [row | {"dhi": row["ghi"]} for row in true if row["ghi"] > 900]
    assert {v["cause"] for v in score(off, "--models", tmp_path, "--period", 3600)} == {
        "tracker_fault"
    }
    fit(tmp_path, ringed, "--shadow-ring", "anisotropic", "--clear-from", 0.5, *ring)
    ratios = [
        new["expected"] / old["expected"]
        for new, old in zip(score(ringed, "--models", tmp_path), even)
        if old["status"] == "normal" and old["clearness_index"] > 0.6
    ]
    assert statistics.median(ratios) == pytest.approx(1.125, abs=0.015)


def test_compare_ranks_the_stock_models_by_what_score_gives(rows):
    lines = compare(rows, "--family", ",".join(["polynomial", *STOCK]))
    assert lines == sorted(lines, key=lambda line: line["holdout_rmse"])
    assert [line["family"] for line in lines if not line["stock"]] == [lines[0]["family"]]
    for line in lines[1:]:
        verdicts = score(rows, "--model", line["family"])
        pairs = [
            pair for pair, label in zip(zip(rows, verdicts), labels(rows)) if label == "normal"
        ]
        measured, estimated = zip(*((row["dhi"], v["expected"]) for row, v in pairs))
        bias = statistics.mean(estimated) - statistics.mean(measured)
        assert line["relative_rmse"] == pytest.approx(relative_rmse(pairs), rel=1e-4)
        assert line["mbe"] == pytest.approx(bias, abs=0.01)
        assert line["correlation"] == pytest.approx(
            statistics.correlation(measured, estimated), abs=1e-5
        )
        misses = [(v["diffuse_fraction"] - row["dhi"] / row["ghi"]) ** 2 for row, v in pairs]
        assert line["fraction_rmse"] == pytest.approx(statistics.mean(misses) ** 0.5, rel=1e-3)


def test_the_input_sets_add_up_and_skip_what_a_file_lacks():
    dice = random.Random(1)
    rows = [row | {"air_temperature": round(dice.gauss(20, 3), 1)} for row in station(15, 900)]
    flags = ["--family", "rbf,polynomial", "--input-set", "all", "--average", 3600]
    result = solvane("compare", "-", "--json", *flags, stdin=as_csv(rows))
    lines = {(line["family"], line["input_set"]): line for line in json_lines(result.stdout)}
    assert [len(lines["rbf", number]["inputs"]) for number in range(1, 9)] == [
        1,
        2,
        3,
        3,
        4,
        5,
        5,
        6,
    ]
    assert len(lines) == 9 and lines["rbf", 6]["inputs"][-1] == "cloudiness"
    assert "gives the answer away" in result.stderr


def test_typical_and_atypical_years_are_put_together_by_month():
    dimming = {2021: (1, 0.6), 2022: (0.9, 1), 2023: (0.5, 0.95)}
    rows = []
    for year, factors in dimming.items():
        for row in without(station(59, start=NEW_YEAR - (2023 - year) * 365 * 86400), "dni"):
            rows.append(row | {"dhi": row["dhi"] * factors[row["time"][5:7] == "02"]})
    for holdout, months in (("typical", "2022-01, 2023-02"), ("atypical", "2023-01, 2021-02")):
        flags = [*QUICK, "--holdout", holdout, "--no-clean", "--json"]
        result = solvane("compare", "-", *flags, stdin=as_csv(rows))
        line = json.loads(result.stdout)
        assert months in result.stderr and line["rows_used"] == pytest.approx(
            2 * line["holdout_rows"], rel=0.02
        )
        assert (line["relative_mbe"] > 50) == (holdout == "atypical")
    assert (
        "two years" in solvane("compare", "-", *flags, stdin=as_csv(rows[:1400]), status=1).stderr
    )


def test_a_pool_of_stations_serves_any_site(rows, tmp_path):
    north = [row | {"asset": "S2"} for row in station(60, site=(35, 100), seed=2)]
    line = json.loads(fit(tmp_path, rows + north, *QUICK, "--pool", "region", "--json").stdout)
    assert "site" not in line and line["rows"] == 2 * len(rows)
    elsewhere = station(30, site=(5, 30), seed=3)
    verdicts = score(elsewhere, "--models", tmp_path, "--model", "region")
    pairs = [pair for pair in zip(elsewhere, verdicts) if pair[0]["ghi"] > 100]
    assert relative_rmse(pairs) < 8 and share_in_band(pairs) > 0.9
