"""fit, score, demo, and the daemon's settings."""

import csv
import json
import re

import pytest
from harness import ROOT, Daemon, as_csv, json_lines, simulated_readings, solvane, wait_until

HISTORY = as_csv(simulated_readings(1200))


def fit(folder, *flags, history=HISTORY, status=0):
    return solvane("fit", "-", "--models", folder, "--json", *flags, stdin=history, status=status)


@pytest.mark.parametrize("family", ["bins", "polynomial", "tsk", "mlp"])
def test_a_family_gives_the_same_model_again_and_serves(tmp_path, family):
    header, *rows = HISTORY.splitlines(keepends=True)
    first = json.loads(fit(tmp_path, "--family", family).stdout)
    jumbled = header + "".join(rows[::-1] + rows[:9])
    second = json.loads(fit(tmp_path, "--family", family, history=jumbled).stdout)
    assert (first["family"], first["rows"], second["version"]) == (family, 1200, 2)
    assert first["rmse"] == pytest.approx((first["sse"] / first["rows_used"]) ** 0.5)
    assert sorted(path.name for path in (tmp_path / "T1").iterdir()) == ["1.json", "2.json"]
    assert open(first["file"]).read() == open(second["file"]).read()
    verdicts = json_lines(
        solvane("score", "-", "--models", tmp_path, "--json", stdin=HISTORY).stdout
    )
    assert 0.92 < sum(abs(verdict["score"]) <= 1.96 for verdict in verdicts) / 1200 < 0.99


def test_each_asset_gets_its_model_even_if_another_fails(tmp_path):
    rows = [*simulated_readings(600, "../A"), *simulated_readings(20, "B")]
    result = fit(tmp_path / "m", "--family", "bins", history=as_csv(rows), status=1)
    assert re.fullmatch(r"A-[0-9a-f]{8}", json.loads(result.stdout)["model"])
    assert "B: only 20 rows" in result.stderr and "1 of 2 assets" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["m"]


def test_a_file_names_its_asset_and_several_files_make_one_table(tmp_path):
    path = tmp_path / "North 3.csv"
    path.write_text(HISTORY.replace("asset,", "note,", 1))
    solvane("fit", path, "--models", tmp_path / "m", "--family", "bins")
    output = solvane("score", path, path, "--models", tmp_path / "m").stdout
    rows = list(csv.DictReader(output.splitlines()))
    assert len(rows) == 2400 and {(row["asset"], row["version"]) for row in rows} == {
        ("North 3", "1")
    }


def test_power_in_percent_is_of_the_rated_power(tmp_path):
    history = as_csv(simulated_readings(1200, rated=100)).replace("power", "power (%)", 1)
    fit(tmp_path, "--family", "bins", "--rated-power", 3000, history=history)
    table = "asset,wind_speed,power (%)\nT1,15,100\n"
    verdict = json.loads(solvane("score", "-", "--models", tmp_path, "--json", stdin=table).stdout)
    assert verdict["status"] == "normal" and verdict["expected"] == pytest.approx(3000, rel=0.01)


@pytest.mark.parametrize(
    "flags, history, status, words",
    [
        (["--family", "forest"], HISTORY, 2, "bins, polynomial, lasso"),
        (["--family", "mlp", "--set", "hidden=0"], HISTORY, 2, "from 1 to 160"),
        (["--set", "degree=3"], HISTORY, 2, "--family"),
        (["--inputs", "wind_speed,pitch_angle"], HISTORY, 2, "cannot be an input"),
        (["--family", "bins", "--inputs", "wind_speed,wind_shear"], HISTORY, 2, "one input"),
        (["--inputs", "wind_speed,wind_shear"], HISTORY, 1, "no wind_shear"),
        (["--fam", "bins"], HISTORY, 2, "unknown flag --fam"),
        (["--seed"], HISTORY, 2, "needs a value"),
        (["--timezone", "Mars"], HISTORY, 2, "unknown time zone"),
        (["--rated-power", "2"], HISTORY, 1, "unit of power"),
        (["--column", "power=P"], HISTORY, 1, 'headed "P"'),
        ([], "wind_speed,power\n8,1\n", 1, "--asset"),
        ([], "asset,wind_speed\nT1,8\n", 1, "--column power=HEADER"),
        ([], "asset,time,ghi,dhi\nS,2024-06-01 12:00,8,1\n", 2, "--latitude"),
        ([], "", 1, "empty"),
    ],
    ids=range(15),
)
def test_fit_says_what_is_wrong_and_writes_nothing(tmp_path, flags, history, status, words):
    result = fit(tmp_path / "m", *flags, history=history, status=status)
    assert words in result.stderr and result.stdout == ""
    assert not (tmp_path / "m").exists()


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        ([], 2, "Usage"),
        (["train"], 2, "unknown command"),
        (["fit", "a.csv"], 2, "--models"),
        (["score"], 2, "name a file"),
        (["score", "absent.csv"], 1, "absent.csv: cannot open"),
        (["score", "-", "--models", "absent"], 1, "models folder absent"),
        (["score", "-", "--model", "absent"], 1, "does not exist"),
        (["serve", "--threads", "many"], 2, "threads cannot be"),
        (["serve", "--config", "absent.conf"], 1, "absent.conf"),
    ],
)
def test_exit_statuses(arguments, status, words):
    assert words in solvane(*arguments, status=status, stdin="").stderr


def test_a_stock_model_needs_no_folder():
    table = "time,ghi\n2024-06-01T11:00:00Z,500\n2024-06-01T12:00:00Z,540\n"
    flags = ["--model", "erbs", "--latitude", 55.79, "--longitude", -12.53, "--json"]
    verdicts = json_lines(solvane("score", "-", *flags, stdin=table).stdout)
    assert [(verdict["status"], verdict["period"]) for verdict in verdicts] == [
        ("estimate", 3600)
    ] * 2


def test_a_flag_wins_over_a_variable_which_wins_over_the_file(tmp_path, models):
    config = tmp_path / "solvane.conf"
    long_path = str(models) + "/." * 150
    config.write_text(
        f"\ufeffmodels = {long_path}\r\nlisten = '127.0.0.1:0' # any\n  max_body = 10\nthreads=1\n"
    )
    env = {"SOLVANE_MAX_BODY": "20", "SOLVANE_THREADS": "2"}
    with Daemon("--config", config, "--threads", 5, env=env, listen=()) as daemon:
        assert "workers: 5" in daemon.log and daemon.model("T1")
        assert "limit of 20 bytes" in daemon.post(" " * 21).json["error"]


def test_a_bad_line_of_the_settings_file_is_named(tmp_path):
    (tmp_path / "bad.conf").write_text("# Ours\nthreads = 2\nmax_bdy = 1\n")
    result = solvane("serve", "--config", tmp_path / "bad.conf", status=2)
    assert 'line 3: there is no setting "max_bdy"' in result.stderr


def test_the_sample_file_shows_every_setting_with_its_default():
    shown = re.findall(r"^#(\w+) = (.*)$", (ROOT / "config" / "solvane.conf").read_text(), re.M)
    helped = re.findall(r"--([a-z-]+) .*\(default (\S+)\)$", solvane("serve", "-h").stdout, re.M)
    assert shown == [(flag.replace("-", "_"), value) for flag, value in helped]
    assert ("listen", "127.0.0.1:8640") in shown


def test_an_address_in_use_is_an_error(daemon):
    result = solvane("serve", "--listen", f"127.0.0.1:{daemon.port}", status=1)
    assert "Address already in use" in result.stderr


def test_the_demo_does_what_its_examples_say(tmp_path):
    with Daemon(command="demo", env={"TMPDIR": str(tmp_path)}) as demo:
        wait_until(lambda: "Ctrl-C" in demo.log)
        assert demo.model("T01")["training"]["simulated"] and "simulated farm" in demo.log
        verdicts = [demo.post(example).json for example in re.findall(r"-d '(.*)'", demo.log)]
        assert [verdict["status"] for verdict in verdicts] == ["normal", "anomaly", "estimate"]
    assert list(tmp_path.iterdir()) == []
