"""Reading a wide export beside pandas, and the memory that scoring a long file takes."""

import gzip
import json
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from report import MIB, judged, race, solvane, timer
from servers import SOLVANE

COLUMNS, ROWS, ROUNDS = 300, 52560, 5
TOP = "# A simulated export\n#\n# Turbine: Simulated 1\n# Time zone: UTC\n#\n"
# Spread along the row, so that neither reader can stop early.
WANTED = {
    1: "Wind speed (m/s)",
    15: "Wind direction (°)",
    150: "Power (kW)",
    COLUMNS - 1: "Nacelle ambient temperature (°C)",
}


def write_export(path: Path) -> None:
    """A simulated year of ten-minute rows in Greenbyte's layout."""
    dice = np.random.default_rng(1)
    values = dice.uniform(0, 25, (ROWS, COLUMNS - 1)).round(6)
    values[dice.random(values.shape) < 0.1] = np.nan
    titles = [WANTED.get(i, f"Power, Statistic {i} (kW)") for i in range(1, COLUMNS)]
    times = pd.date_range("2024-01-01", periods=ROWS, freq="10min", name="# Date and time")
    with path.open("w") as file:
        file.write(TOP)
        pd.DataFrame(values, times, titles).to_csv(file, na_rep="NaN")


def read_with_pandas(path: Path, only_wanted: bool) -> Any:
    columns = [0, *WANTED] if only_wanted else None
    return pd.read_csv(path, skiprows=TOP.count("\n"), parse_dates=[0], usecols=columns)


def check_agreement(path: Path) -> None:
    report, frame = json.loads(solvane("inspect", path, "--json")), read_with_pandas(path, True)
    ours = {
        one["header"]: (one.get("missing"), one.get("most")) for one in report["columns"].values()
    }
    for title in WANTED.values():
        if ours[title] != (frame[title].isna().sum(), frame[title].max()):
            raise SystemExit(f"the readers disagree on {title}")


def measure_reading(folder: Path) -> bool:
    plain, packed = folder / "export.csv", folder / "export.csv.gz"
    write_export(plain)
    with plain.open("rb") as source, gzip.open(packed, "wb", compresslevel=1) as copy:
        shutil.copyfileobj(source, copy)
    check_agreement(plain)
    print(
        f"\nReading {ROWS} rows of {COLUMNS} columns, {plain.stat().st_size / MIB:.0f} MiB: "
        "solvane inspect, then pandas.read_csv"
    )
    met = True
    for title, path, only_wanted, target in (
        ("Every column", plain, False, 2),
        ("Told which five columns to take", plain, True, 2),
        ("In gzip", packed, False, 0),
    ):
        theirs = timer(partial(read_with_pandas, path, only_wanted))
        met &= race(title, timer(solvane, "inspect", path), theirs, ROUNDS, target)
    return met


def peak_of_scoring(path: Path, rows: int) -> float:
    with path.open("w") as file:
        file.write("time,ghi,dhi\n")
        file.writelines(f"{1_000_000_000 + 60 * i},{i % 700},{i % 90}\n" for i in range(rows))
    command = ["/usr/bin/time", "-f", "%M", str(SOLVANE), "score", str(path), "--model=erbs"]
    command += ["--latitude=50", "--longitude=10"]
    done = subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return int(done.stderr.split()[-1]) / 1024


def measure_streaming(folder: Path) -> bool:
    short, long = (peak_of_scoring(folder / "long.csv", rows) for rows in (10**6, 2 * 10**7))
    met = long <= 1.2 * short
    print(
        f"\nPeak memory of score: {short:.1f} MiB for 1 million simulated rows, {long:.1f} MiB for "
        f"20 million, {long / short:.2f}x; {judged(met, 'at most 1.2x')}"
    )
    return met


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        return measure_reading(Path(folder)) & measure_streaming(Path(folder))


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
