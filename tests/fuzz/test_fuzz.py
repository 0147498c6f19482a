"""Runs each libFuzzer target from seeds made here, for SOLVANE_FUZZ_SECONDS."""

import json
import os
import random
import subprocess
from datetime import datetime

import pytest
from forms import CLOCKS, DATES, Form
from harness import ROOT, as_csv, ndjson, simulated_readings, solvane

FUZZ = ROOT / "build-fuzz"
SECONDS = int(os.environ.get("SOLVANE_FUZZ_SECONDS", 10))
SOLAR = dict(model="erbs", time=1718020800, latitude=55.8, longitude=12.5, ghi=540, dhi="120")
TABLES = [
    "# Turbine: A\n# Time zone: Europe/Lisbon\nstart,end,code,level\n27/10/2024 01:50,-,1.0,Stop\n",
    "Start date;Start time;End date;End time\n14.11.2023;22:20;14.11.2023;22:30\n",
    "1,NAME,XX,-5,36.1,-79.9,273\nDate (MM/DD/YYYY),Time (HH:MM),GHI\n03/12/2024,24:00,0\n",
    "Times are UTC-3.5, power in MW\nDate,Hour,AM/PM,PowerMW\n45364,10.25,PM,1\n#,MW\n",
    "TOA5,site\nTIMESTAMP,Spd80mN,T2m\nTS,m/s,Deg C\n,Avg,Smp\n2024-01-01 00:00:00,1,2\n",
    "LATITUDE:;15°45'S\nLon = W 47,5\nYear;DOY;MST;GHI [Wh/m^2]\n2018;291;0;,8\n2018;291;130;1",
    "Latitude,Longitude\n1,2\nYear,Month,Day,Hour,Minute,GHI\n2020,1,2,3,30,(1)\nTotal,,,,,1",
]


def table_seeds(_):
    rows = [
        dict(asset="A", time=1729987200 + 1800 * step, wind_speed=8.5, power=1250.5, ghi=None)
        for step in range(6)
    ]
    forms = [Form(rows, random.Random(seed)).data for seed in range(60)]
    return [b"\0" + data for data in forms + [text.encode() for text in TABLES]]


def time_seeds(_):
    moment = datetime(2018, 2, 17, 23, 30)
    texts = [moment.strftime(a + gap + b) for a in DATES for b in CLOCKS for gap in " |"]
    texts += ["2024-03-01T10:20:00.5+01:00", "1710325200", "45364,43", "20240313T1020Z"]
    return [text.encode() for text in texts + ["Wed, 13 de março de 2024 10h20 CET", "45364|0.5"]]


def reading_seeds(_):
    rows = [SOLAR, *simulated_readings(2), dict(asset='é"\\', power=None, other=[{"a": True}])]
    texts = [json.dumps(SOLAR), json.dumps(rows), json.dumps(rows, indent=1), ndjson(rows)]
    return [bytes([form]) + text.encode() for text in texts for form in range(3)]


def inference_seeds(_):
    plain = dict(name="ghi", shape=[2, 1], datatype="FP32", data=[[540], [None]])
    time = dict(name="time", shape=[2], datatype="BYTES", data=["2024-06-01T12:00:00Z", "1"])
    wishes = dict(id="a", outputs=[dict(name="score", parameters=dict(binary_data=True))])
    seeds = [json.dumps(dict(inputs=[plain, time], **wishes)).encode()]
    for datatype, size in dict(FP16=2, BF16=2, INT8=1, UINT64=8, FP64=8, BYTES=4).items():
        packed = dict(
            name="time", shape=[2], datatype=datatype, parameters=dict(binary_data_size=2 * size)
        )
        request = dict(inputs=[plain, packed], parameters=dict(binary_data_output=True))
        seeds.append(json.dumps(request).encode() + bytes(1 + 2 * size))
    return seeds


def model_file_seeds(folder):
    listed = solvane("fit", "-", "--models", folder, "--family=?", stdin="", status=2).stderr
    rows = as_csv(simulated_readings(130))
    for family in listed.splitlines()[0].rpartition(" are ")[2].split(", "):
        if family not in ("auto", "table"):
            solvane("fit", "-", "--models", folder, "--family", family, stdin=rows)
    solvane("fit", "-", "--models", folder, stdin=as_csv(simulated_readings(1500)))
    files = [*folder.glob("*/*.json"), *(ROOT / "models" / "stock").glob("*.json")]
    return [json.dumps(json.loads(file.read_text())).encode() for file in files]


@pytest.mark.parametrize(
    "target, make_seeds, longest",
    [
        ("model_file", model_file_seeds, 65536),
        ("table", table_seeds, 4096),
        ("reading", reading_seeds, 2048),
        ("time", time_seeds, 128),
        ("inference", inference_seeds, 1024),
    ],
    ids=["model_file", "table", "reading", "time", "inference"],
)
def test_the_parser_survives(target, make_seeds, longest, tmp_path):
    found = FUZZ / "corpus" / target
    seeds = tmp_path / "seeds"
    for folder in (found, seeds):
        folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(make_seeds(tmp_path)):
        (seeds / str(number)).write_bytes(seed)
    command = [FUZZ / "tests" / "fuzz" / f"fuzz_{target}", found, seeds]
    command += [f"-max_total_time={SECONDS}", f"-max_len={longest}", "-timeout=20", "-seed=1"]
    result = subprocess.run(
        [*command, f"-artifact_prefix={found}-"], capture_output=True, text=True, errors="replace"
    )
    assert result.returncode == 0, result.stderr[-6000:]
    print(target, *[line for line in result.stderr.splitlines() if "DONE" in line])
