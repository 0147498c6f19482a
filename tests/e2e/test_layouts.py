"""Vendors' layouts: the public samples, and small made-up files in the shape of the others."""

from datetime import datetime, timedelta

import pytest
from harness import as_csv, json_lines, simulated_readings, solvane

GREENBYTE_TOP = """\
# A made-up export, written 2024-04-02 09:00:00 UTC.
#
# Turbine: Hill 1
# Turbine type: Example 92
# Time zone: Europe/Copenhagen
# Time interval: 2024-03-01 00:00:00 - 2024-04-01 00:00:00 (31 days)
#
"""
GREENBYTE = GREENBYTE_TOP + (
    '# Date and time,"Wind speed, Standard deviation (m/s)",Wind speed (m/s),'
    '"Wind speed, Maximum (m/s)",Wind speed Sensor 1 (m/s),Density adjusted wind speed (m/s),'
    "Wind direction (°),Nacelle position (°),Energy Export (kWh),Potential power default PC (kW),"
    'Power (kW),"Power, Minimum (kW)",Reactive power (kvar),Nacelle temperature (°C),'
    "Nacelle ambient temperature (°C),Ambient temperature (converter) (°C),Hub temperature (°C)\n"
    "2024-03-01 01:00:00,1,8.5,1,1,1,231,1,1,1,612.5,1,1,1,4.5,1,1\n"
    "2024-03-01 01:10:00,1,NaN,1,1,1,NaN,1,1,1,NaN,1,1,1,NaN,1,1\n"
)
GREENBYTE_LOG = GREENBYTE_TOP + (
    "Timestamp start,Timestamp end,Duration,Status,Code,Message,Comment,"
    "Service contract category,IEC category\n"
    "2024-03-01 00:55:00,2024-03-01 01:00:00,00:05:00,Stop,710,Gear oil,,,Forced outage\n"
    "2024-03-01 01:05:00,-,-,Informational,0.0,System OK,,,Full Performance\n"
)
ENGIE = """\
Wind_turbine_name;Date_time;Ba_avg;Ba_max;P_avg;P_min;Q_avg;Ws1_avg;Ws_avg;Ws_std;Wa_avg;Va_avg;Ot_avg
R2;2024-03-01T01:10:00+01:00;-1;1;612.5;1;1;1;8.5;1;231;1;4.5
R1;2024-03-01T01:10:00+01:00;-1;1;612.5;1;1;1;8.5;1;231;1;4.5
R2;2024-03-01T01:00:00+01:00;-1;1;612.5;1;1;1;8.5;1;231;1;4.5
"""
IEC = """\
asset_id,time,WTUR_W,WMET_HorWdSpd,WMET_HorWdDir,WMET_EnvTmp
R2,2024-03-01 00:00:00,612.5,8.5,231,4.5
R2,2024-03-01 00:10:00,612.5,8.5,231,4.5
"""
INMET = """\
REGIAO:;CO
UF:;DF
ESTACAO:;SÃO EXEMPLO
CODIGO (WMO):;A000
LATITUDE:;-15,75
LONGITUDE:;-47,5
ALTITUDE:;1100,5
DATA DE FUNDACAO:;07/05/00
{};PRECIPITAÇÃO TOTAL, HORÁRIO (mm);PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);\
PRESSÃO ATMOSFERICA MAX.NA HORA ANT. (AUT) (mB);RADIACAO GLOBAL (Kj/m²);\
TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);TEMPERATURA DO PONTO DE ORVALHO (°C);\
TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C);UMIDADE RELATIVA DO AR, HORARIA (%);\
VENTO, DIREÇÃO HORARIA (gr) (° (gr));VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);
{};0;887,5;1;1800;24,5;1;1;61;120;1;,8;
{};0;-9999;1;;-9999;1;1;;;1;-9999;
"""


def inspect(path, *flags):
    return json_lines(solvane("inspect", path, "--json", *flags).stdout)[0]


def saved(folder, text, encoding="utf-8", name="export.csv"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


def values(report):
    return {name: column["most"] for name, column in report["columns"].items() if "unit" in column}


def span(report):
    return [tuple(asset.values()) for asset in report["assets"]]


@pytest.mark.parametrize(
    "text, asset, extra",
    [(GREENBYTE, "Hill 1", {}), (ENGIE, "R2", dict(pitch_angle=-1)), (IEC, "R2", {})],
    ids=["greenbyte", "engie", "iec"],
)
def test_a_turbine_export_needs_no_flag(tmp_path, text, asset, extra):
    report = inspect(saved(tmp_path, text))
    wanted = dict(wind_speed=8.5, power=612.5, wind_direction=231, air_temperature=4.5)
    assert values(report) == wanted | extra and report["skipped"] == 0
    assert span(report)[0] == (asset, 2, "2024-03-01T00:00:00Z", "2024-03-01T00:10:00Z", 600)


def test_a_greenbyte_log_is_of_its_own_turbine_and_zone(tmp_path):
    log = saved(tmp_path, GREENBYTE_LOG, name="status.csv")
    other = saved(tmp_path, GREENBYTE.replace("Hill 1", "Hill 2"), name="other.csv")
    verdicts = solvane("score", saved(tmp_path, GREENBYTE), other, "--events", log, "--json").stdout
    assert [verdict.get("event") for verdict in json_lines(verdicts)] == ["710", "0", None, None]
    assert 'no rows here, such as "Hill 1": 2' in solvane("score", other, "--events", log).stderr
    assert (inspect(log)["kind"], inspect(log)["abnormal"]) == ("events", 1)


@pytest.mark.parametrize(
    "times",
    [
        ("Data;Hora UTC", "2022/01/02;1300 UTC", "2022/01/02;1400 UTC"),
        ("DATA (YYYY-MM-DD);HORA (UTC)", "2022-01-02;13:00", "2022-01-02;14:00"),
    ],
)
def test_an_inmet_file_needs_no_flag(tmp_path, times):
    report = inspect(saved(tmp_path, INMET.format(*times), "latin-1"))
    assert values(report) == dict(
        ghi=500, air_pressure=887.5, air_temperature=24.5, relative_humidity=61
    ) | dict(wind_direction=120, wind_speed=0.8)
    assert all(column.get("missing", 1) == 1 for column in report["columns"].values())
    assert (report["latitude"], report["longitude"]) == (-15.75, -47.5)
    assert span(report) == [
        ("SÃO EXEMPLO", 2, "2022-01-02T13:00:00Z", "2022-01-02T14:00:00Z", 3600)
    ]


@pytest.mark.parametrize(
    "name, rows, first, period",
    [
        ("wind/turkey-2018.csv", 50530, "2018-01-01T00:00:00Z", 600),
        ("wind/task19-icing-simulated.csv", 47389, "2003-01-01T00:00:00Z", 600),
        ("solar/lyngby-2015-2018-hourly.csv", 30203, "2015-03-12T01:00:00Z", 3600),
        ("solar/lyngby-2024-2025-hourly.csv", 7613, "2024-04-01T01:00:00Z", 3600),
        ("solar/lyngby-2017-06-minutes.csv", 43200, "2017-06-01T00:00:00Z", 60),
        ("solar/golden-2019-2020-15min.csv", 33948, "2019-11-01T08:00:00Z", 900),
        ("solar/golden-2021-hourly.csv", 8760, "2021-01-01T08:00:00Z", 3600),
        ("formats/tmy3-january.csv", 744, "1988-01-01T06:00:00Z", 3600),
    ],
)
def test_a_public_file_needs_no_flag(data, name, rows, first, period):
    report = inspect(data / name)
    (asset,) = report["assets"]
    assert (report["rows"], report["skipped"]) == (rows, 0)
    assert (asset["first"], asset["period"]) == (first, period)


@pytest.mark.parametrize(
    "name, first", [("campbell-toa5.csv", "15:30"), ("windographer.txt", "15:40")]
)
def test_a_mast_file_asks_for_its_speed_and_its_dates(data, name, first):
    path, speed = data / "formats" / name, "--column=wind_speed=Spd80mN"
    assert "6 columns could be wind_speed" in solvane("weibull", path, status=1).stderr
    assert "more closely with dmy" in solvane("weibull", path, speed, status=1).stderr
    report = inspect(path, speed, "--date-order=dmy")
    assert report["assets"][0]["first"] == f"2016-01-09T{first}:00Z"
    assert (report["rows"], report["skipped"], report["latitude"]) == (188, 0, None)
    assert set(values(report)) == {
        "wind_speed",
        "air_temperature",
        "air_pressure",
        "relative_humidity",
    }
    assert "--column wind_direction=HEADER" in report["notes"][0]


def test_a_midc_file_asks_for_its_global_column_and_its_position(data):
    path, ghi = data / "formats" / "midc.txt", "--column=ghi=Global Horiz (platform)"
    assert "--column ghi=HEADER" in solvane("inspect", path, status=1).stderr
    report = inspect(path, ghi)
    assert span(report) == [("midc", 1440, "2018-10-18T07:00:00Z", "2018-10-19T06:59:00Z", 60)]
    assert {"ghi", "dhi", "dni", "wind_speed", "air_pressure"} < set(values(report))
    assert "pass --latitude" in solvane("score", path, ghi, "--model=erbs").stderr


def test_one_letter_headers_are_asked_about(data):
    path = data / "wind" / "inland-wt1.csv"
    assert '"V", "D"' in solvane("inspect", path, status=1).stderr
    report = inspect(path, "--column=wind_speed=V", "--column=power=y")
    assert (report["rows"], report["columns"]["power"]["unit"]) == (47542, "% of rated")


def test_a_year_whose_midnights_end_their_dates_is_read_as_the_original(data, tmp_path):
    original = data / "wind/turkey-2018.csv"
    header, *lines = original.read_text(encoding="utf-8-sig").splitlines()
    rewritten = [header.replace("Date/Time", "Date,End time")]
    for line in lines:
        time, rest = line.split(",", 1)
        end = datetime.strptime(time, "%d %m %Y %H:%M")
        rewritten.append(f"{end - timedelta(minutes=10):%Y-%m-%d},{end:%H:%M},{rest}")
    report = inspect(saved(tmp_path, "\n".join(rewritten), name=original.name))
    assert report["assets"] == inspect(original)["assets"] and report["in_order"]
    assert "00:00 as the end of its date" in report["took"]


def test_two_turbines_columns_are_taken_when_both_are_named(tmp_path):
    path = saved(tmp_path, "WTG01_Power,WTG02_WindSpeed\n100,8\n")
    flags = ["--column", "power=WTG01_Power"]
    assert "another turbine" in solvane("inspect", path, *flags, status=1).stderr
    report = inspect(path, *flags, "--column", "wind_speed=WTG02_WindSpeed")
    assert values(report) == {"power": 100, "wind_speed": 8}


def test_every_command_says_what_it_took_and_skipped(tmp_path):
    rows = list(simulated_readings(400))
    rows[5]["power"] = rows[9]["power"] = "oops"
    rows[7]["time"] = "soon"
    path = saved(tmp_path, as_csv(rows).replace(",power", ",Power (kW)") + "Total,,9,9,9\n")
    for command in (["inspect"], ["score"], ["clean"], ["weibull"], ["fit", "--models", tmp_path]):
        result = solvane(*command, path)
        said = result.stdout if command == ["inspect"] else result.stderr
        assert "Power (kW)" in said and "rows read: 397; rows skipped: 4" in said
        assert 'skipped 2, the first because line 7: power must be a number, but is "oops"' in said
        assert 'skipped 1 because line 9: time "soon"' in said
        assert "line 402: it is a row of totals" in said


def test_inspect_goes_on_past_a_file_that_it_cannot_read(tmp_path):
    book = tmp_path / "book.xlsx"
    book.write_bytes(b"PK\3\4" + bytes(100))
    result = solvane("inspect", book, saved(tmp_path, IEC), status=1)
    assert "Save As" in result.stderr and "WTUR_W" in result.stdout
