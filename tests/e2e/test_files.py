"""Files that are long, packed, joined, split or JSON, and the limits on them."""

import gzip
import json
import os
import subprocess

import pytest
from harness import BUILD, NDJSON, SOLVANE, Daemon, as_csv, json_lines, ndjson, solvane
from harness import simulated_readings, stamp, wait_until

MIB = 1024 * 1024


@pytest.fixture(scope="module")
def rows():
    return list(simulated_readings(600))


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def verdicts(models, *arguments):
    return json_lines(solvane("score", *arguments, "--models", models, "--json").stdout)


def test_json_files_work_wherever_csv_does(rows, models, tmp_path):
    def results(name, text):
        path = save(tmp_path / name, text)
        (fitted,) = json_lines(
            solvane("fit", path, "--models", tmp_path, "--family=bins", "--json").stdout
        )
        labels = [row["label"] for row in json_lines(solvane("clean", path, "--json").stdout)]
        return fitted["sse"], labels, verdicts(models, path), solvane("weibull", path).stdout

    wanted = results("a.csv", as_csv(rows))
    assert results("a.ndjson", ndjson(rows)) == wanted
    assert results("a.json", "\ufeff" + json.dumps(rows, indent=1)) == wanted
    assert results("a.json.gz", gzip.compress(json.dumps(rows).encode("utf-16"))) == wanted


def test_a_bad_json_reading_spoils_only_itself(models, tmp_path):
    good = '{"asset":"T1","wind_speed":8}\n'
    bad = ['{"asset":"T1","wind_speed":true}\n', "\n", '{"asset":\n', "7\n", '{"asset":"a\\nb"}\n']
    late_key = '{"asset":"T1","wind_speed":8,"power":0}'
    found = verdicts(models, save(tmp_path / "a", good + "".join(bad) + late_key))
    assert [verdict["status"] for verdict in found] == ["estimate", *["rejected"] * 4, "anomaly"]
    assert found[1]["error"] == "line 2: wind_speed must be a number, but is a boolean"
    assert found[2]["error"].startswith("line 4: broken JSON")
    cut = solvane("score", "-", stdin=f"[{good},{good}", status=1)
    assert "cut short after item 2" in cut.stderr and not cut.stdout


@pytest.mark.parametrize(
    "log",
    [
        '{"start":"2023-11-14T23:50:00Z","end":1700007000,"code":7}',
        "Start date;Start time;End date;End time;Code\n14.11.2023;23:50;15.11.2023;00:10;7",
        "Data início;Hora início;Data fim;Hora fim;Código\n14/11/2023;23:50;15/11/2023;00:10;7",
        "Date,Start,End,Code\n2023-11-14,23:50,00:10,7",
        "Station,Turbine,Start (UTC+2),End,Code\nFarm,T1,2023-11-15 01:50,2023-11-15 02:10,7.0",
    ],
    ids=range(5),
)
def test_a_log_is_read_as_any_table_is(rows, models, tmp_path, log):
    table, packed = save(tmp_path / "a.csv", as_csv(rows[8:13])), gzip.compress(log.encode())
    found = verdicts(models, table, "--events", save(tmp_path / "log", packed))
    assert [verdict.get("event") for verdict in found] == [None, "7", "7", "7", None]


def test_a_turbine_may_come_in_several_files_in_any_order(rows, models, tmp_path):
    whole = verdicts(models, save(tmp_path / "whole", as_csv(rows)))
    early, late = save(tmp_path / "a", as_csv(rows[:300])), save(tmp_path / "b", ndjson(rows[300:]))
    assert verdicts(models, early, late) == whole
    assert verdicts(models, late, early) == whole[300:] + whole[:300]
    joined = gzip.compress(as_csv(rows[:300]).encode())
    joined += gzip.compress(as_csv(rows[300:]).encode("utf-8-sig"))
    assert verdicts(models, save(tmp_path / "joined", joined)) == whole


def test_files_that_differ_cannot_be_joined():
    first = "# Turbine: A\ntime,wind_speed,power\n2024-03-01T00:00:00Z,8,600\n"
    for second, words in (
        (first.replace("A", "B"), "line 4 starts a table with another asset"),
        (first.replace("wind_speed,power", "power,wind_speed"), "line 5 is another header"),
    ):
        assert words in solvane("score", "-", stdin=first + second, status=1).stderr
    log = "# Turbine: A\nstart,end\n2024-03-01 10:00,-\n"
    joined = solvane("inspect", "-", stdin=log + log.replace("A", "B"), status=1)
    assert "another asset" in joined.stderr


def test_turbines_under_an_unknown_header_are_not_taken_for_one(rows, tmp_path):
    mixed = rows + list(simulated_readings(600, "T2", seed=2))
    path = save(tmp_path / "farm.csv", as_csv(mixed).replace("asset", "Anlage"))
    assert "--column asset=HEADER" in solvane("clean", path, status=1).stderr
    assert '"T2"' in solvane("inspect", path, "--json", "--column=asset=anlage").stdout
    named = solvane("clean", "-", "--asset=T1", stdin=as_csv(mixed), status=1)
    assert "Leave out --asset" in named.stderr
    merged = solvane("inspect", path, "--asset=T1", "--column=asset=").stdout
    assert "but other values: 600" in merged


def test_what_is_read_but_looks_wrong_is_said(rows):
    def notes(text):
        return solvane("score", "-", stdin=text).stderr

    assert "pass --column model=" in notes(as_csv(row | dict(Model="V90") for row in rows))
    assert "air_pressure is impossible" in notes(as_csv(row | dict(pressure=1e5) for row in rows))
    assert "a quote on line 2" in notes('power,note\n1,"loose\n2,\n3,pipe 3"\n')
    assert 'not "power.1"' in notes("power,power.1\n1,2\n")
    assert "no row could be read" in solvane("inspect", "-", stdin="ws\nabc", status=1).stderr
    nameless = as_csv(dict(wind_speed=row["wind_speed"]) for row in rows)
    assert "600 speeds" in solvane("weibull", "-", stdin=nameless).stdout


def test_damaged_gzip_gives_no_verdicts(rows, tmp_path):
    packed = gzip.compress(as_csv(rows).encode())
    for data, words in ((packed[:-20], "cut short"), (packed[:-6] + b"\xff" * 6, "damaged")):
        result = solvane("score", save(tmp_path / "a.csv.gz", data), status=1)
        assert words in result.stderr and "T1" not in result.stdout


def test_a_formula_stays_text_and_reads_back_as_it_was(rows, tmp_path):
    named = as_csv(row | dict(asset="=1+1") for row in rows)
    for command in ("score", "clean"):
        out = solvane(command, "-", stdin=named).stdout
        assert "'=1+1," in out and ",=" not in out and "\n=" not in out
    assert json_lines(solvane("score", "-", "--json", stdin=out).stdout)[0]["asset"] == "=1+1"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("note", ["é" * 200, '"a\n' + "é" * 200 + '"'], ids=["plain", "quoted"])
def test_a_long_file_loses_no_row_and_no_line(tmp_path, ending, note):
    count, lines = 24000, 1 + note.count("\n")
    body = [f"{1_700_000_400 + 600 * row},{note},{row}" for row in range(count)]
    text = ending.join(["time,note,power", *body, "0,,oops"])
    path = save(tmp_path / "a", text.encode("utf-16" if ending == "\r" else "utf-8"))
    by_name = solvane("inspect", path, "--json", "--asset=A").stdout
    command = [SOLVANE, "inspect", "-", "--json", "--asset=A"]
    piped = subprocess.run(command, input=path.read_bytes(), capture_output=True, check=True).stdout
    for report in json_lines(by_name + piped.decode()):
        assert (report["rows"], report["columns"]["power"]["most"]) == (count, count - 1)
        assert report["skipped_because"][0]["first"].startswith(f"line {2 + lines * count}:")


def test_the_last_row_of_a_long_file_can_settle_its_dates(tmp_path):
    early = "".join(f"01/02/2024 00:00,{'x' * 500},1\n" for _ in range(10000))
    path = save(tmp_path / "a", "time,note,power\n" + early + "01/13/2024 00:00,,1\n")
    assert json_lines(solvane("score", path, "--json").stdout)[0]["time"] == "2024-01-02T00:00:00Z"


def peak_memory(*arguments, stdin=None):
    command = ["/usr/bin/time", "-f", "%M", SOLVANE, *arguments]
    result = subprocess.run(command, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert result.returncode == 0, result.stderr
    return 1024 * int(result.stderr.split()[-1])


@pytest.mark.figures
def test_score_takes_no_more_memory_for_a_longer_file(models, tmp_path):
    def peaks(count):
        path, packed = tmp_path / "long.csv", tmp_path / "long.ndjson.gz"
        with path.open("w") as file, gzip.open(packed, "wt", compresslevel=1) as other:
            file.write("asset,time,wind_speed,power,note\n")
            for row in range(count):
                asset, time = "T1" if row < count / 2 else "storm", 1e9 + 600 * (row % (count / 2))
                file.write(f"{asset},{time:.0f},{row % 17},{row % 1900},{'x' * 40}\n")
                other.write(f'{{"asset":"{asset}","time":{time},"wind_speed":{row % 17}}}\n')
        with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
            piped = peak_memory("score", "-", "--models", models, stdin=cat.stdout)
        return [piped, *(peak_memory("score", one, "--models", models) for one in (path, packed))]

    for short, long in zip(peaks(300_000), peaks(1_200_000)):
        assert long < short + 3 * MIB


@pytest.mark.parametrize(
    "start, filler, words",
    [
        (b"", b"x", "line 1 is over the limit of 1048576 bytes"),
        (b"", b"a,", "line 1: its columns are over the limit of 2048"),
        (b"wind_speed,power\n8,1\n", b"1", "line 3 is over the limit"),
        (b'wind_speed,power\n8,1\n"', b"1,", "line 3 is over the limit"),
        (b'{"power":"', b"x", "line 1: an object is over the limit"),
    ],
    ids=range(5),
)
def test_an_endless_line_is_refused_without_being_read(start, filler, words):
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    with subprocess.Popen([SOLVANE, "score", "-"], bufsize=0, **pipes) as process:
        with pytest.raises(BrokenPipeError):
            process.stdin.write(start)
            for _ in range(32):
                process.stdin.write(filler * MIB)
        assert process.wait() == 1 and words in process.stderr.read().decode()


def test_the_most_columns_are_read_and_one_more_is_refused():
    def table(width):
        return ",".join(["power"] + ["c"] * (width - 1)) + "\n" + ",".join("1" * width)

    assert "rows read: 1;" in solvane("score", "-", stdin=table(2048)).stderr
    assert "limit of 2048" in solvane("score", "-", stdin=table(2049), status=1).stderr
    keys = json.dumps({f"k{key}": 1 for key in range(3000)})
    assert "keys are over the limit" in solvane("score", "-", stdin=keys, status=1).stderr


@pytest.mark.skipif(BUILD.name != "build", reason="a sanitizer needs descriptors of its own")
def test_more_files_than_descriptors(tmp_path):
    for day in range(80):
        save(tmp_path / f"{day:02}.csv", f"asset,time,power\nA,{stamp(1e9 + 86400 * day)},1\n")
    script = f'ulimit -n 32; exec "{SOLVANE}" score *.csv'
    out = subprocess.run(["sh", "-c", script], cwd=tmp_path, capture_output=True, check=True).stdout
    assert len(out.splitlines()) == 81


def test_a_pipe_is_read_where_no_temporary_file_can_be_made(tmp_path):
    text = "power,note\n" + f"1,{'x' * 1000}\n" * 6000
    result = solvane("inspect", "-", stdin=text, env=dict(TMPDIR=os.fspath(tmp_path / "none")))
    assert "rows read: 6000" in result.stdout


def test_a_body_may_have_a_mark_or_be_packed(daemon, rows):
    for text, media in ((json.dumps(rows), "application/json"), (ndjson(rows), NDJSON)):
        wanted = daemon.post(text, media).body
        for body in (text.encode("utf-8-sig"), text.encode("utf-16"), gzip.compress(text.encode())):
            assert daemon.post(body, media).body == daemon.post(body).body == wanted
    packed, header = gzip.compress(as_csv(rows).encode()), {"Content-Encoding": "gzip"}
    reply = daemon.request("POST", "/api/v1/score", packed, header)
    assert reply.body == daemon.post(as_csv(rows)).body


def test_a_packed_body_is_limited_by_its_full_size(models):
    bomb = gzip.compress(b"asset,power\n" + b"A,1\n" * MIB)
    with Daemon("--models", models, "--max-body", MIB) as daemon:
        for route in ("score", "readings", "events", "jobs"):
            reply = daemon.post(bomb, "text/csv", path=route)
            assert (reply.status, reply.json["code"]) == (413, "too_large")


def test_a_job_takes_packed_json_and_says_what_it_took(rows, tmp_path):
    with Daemon("--models", tmp_path) as daemon:
        body = gzip.compress(ndjson(rows).encode())
        job = daemon.api("POST", "jobs?family=bins", body, 202)

        def ended():
            now = daemon.get("jobs/" + job["id"])
            return now if now["status"] in ("done", "failed") else None

        done = wait_until(ended)
        assert done["status"] == "done" and "a period of 600 s" in json.dumps(done)


def test_push_sends_a_json_file(live, rows, tmp_path):
    path = save(tmp_path / "a.json", json.dumps(rows[::-1]))
    out = solvane("push", path, "--url", f"http://127.0.0.1:{live.port}", "--json").stdout
    assert (json.loads(out)["stored"], json.loads(out)["late"]) == (len(rows), 0)
