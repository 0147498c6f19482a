"""Measures the solar work beside pvlib and scikit-learn, and prints each ratio by its target."""

import argparse
import io
import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pvlib import irradiance, solarposition
from report import MIB, data_file, judged, race, solvane, timer
from servers import SOLVANE
from solar_peers import PEERS

LATITUDE, LONGITUDE = 55.79064, 12.52505
SITE = [f"--latitude={LATITUDE}", f"--longitude={LONGITUDE}"]
ROWS = 20_000
WEATHER = ["air_temperature", "relative_humidity", "air_pressure"]
INPUTS = ["clearness_index", "cos_zenith", "ghi", *WEATHER]


def write_year(path: Path) -> None:
    """Simulated: the real June's clearness, minute by minute, under the sun of a whole year."""
    june = data_file("solar/lyngby-2017-06-minutes.csv")
    seen = pd.read_csv(io.StringIO(solvane("score", june, "--model=erbs", *SITE)))
    times = pd.date_range("2017-01-01 00:01", periods=525_600, freq="min", tz="UTC")
    height = np.cos(np.radians(solarposition.ephemeris(times, LATITUDE, LONGITUDE).zenith))
    clearness = np.resize(seen.clearness_index.fillna(0).clip(upper=1), len(times))
    ghi = (1366 * np.maximum(height.to_numpy(), 0) * clearness).round(1)
    pd.DataFrame({"time": times.strftime("%Y-%m-%dT%H:%M:%SZ"), "ghi": ghi}).to_csv(
        path, index=False
    )


def split_with_pvlib(path: Path, out: Path) -> None:
    """The times are written as they were read, which is far quicker than formatting them."""
    rows = pd.read_csv(path)
    middles = pd.DatetimeIndex(pd.to_datetime(rows.time, format="ISO8601")) - pd.Timedelta(
        seconds=30
    )
    zenith = solarposition.get_solarposition(middles, LATITUDE, LONGITUDE).zenith.to_numpy()
    parts = irradiance.erbs(rows.ghi.to_numpy(), zenith, middles.day_of_year.to_numpy())
    pd.DataFrame({"time": rows.time, "zenith": zenith, **parts}).round(3).to_csv(out, index=False)


def split_with_solvane(path: Path, out: Path, model: str) -> None:
    with out.open("w") as file:
        command = [str(SOLVANE), "score", str(path), f"--model={model}", *SITE]
        subprocess.run(command, check=True, stdout=file, stderr=subprocess.DEVNULL)


def measure_splitting(folder: Path, rounds: int) -> bool:
    print("\nA simulated year of minutes, file to file: Solvane, then pandas with pvlib's Erbs")
    path, ours, theirs = folder / "year.csv", folder / "ours.csv", folder / "theirs.csv"
    write_year(path)
    split_with_solvane(path, ours, "erbs")
    split_with_pvlib(path, theirs)
    misses = (pd.read_csv(ours).expected - pd.read_csv(theirs).dhi).abs()
    if misses.quantile(0.99) > 2:
        raise SystemExit("the two splits differ")
    peer = timer(split_with_pvlib, path, theirs)
    return all(
        [
            race(model, timer(split_with_solvane, path, ours, model), peer, rounds, 10)
            for model in ("erbs", "general")
        ]
    )


def write_minutes(path: Path) -> Any:
    """Writes real minutes that can be learned from, and returns them with their inputs."""
    june = data_file("solar/lyngby-2017-06-minutes.csv")
    rows = pd.read_csv(io.StringIO(solvane("clean", june, *SITE)))
    seen = pd.read_csv(io.StringIO(solvane("score", june, "--model=erbs", *SITE)))
    rows = rows.assign(
        clearness_index=seen.clearness_index, cos_zenith=np.cos(np.radians(seen.zenith))
    )
    rows = rows[rows.label == "normal"].dropna(subset=WEATHER)[:ROWS]
    rows[["time", "ghi", "dhi", *WEATHER]].to_csv(path, index=False)
    return rows


def measure_families(folder: Path, rounds: int) -> bool:
    print(f"\nOne fit on {ROWS:,} minutes and six inputs, in memory: Solvane, then the peer")
    path, peak, met = folder / "minutes.csv", folder / "peak", True
    rows = write_minutes(path)
    inputs, fraction = rows[INPUTS].to_numpy(), (rows.dhi / rows.ghi).clip(0, 1).to_numpy()
    for family, library, peer in PEERS:
        flags = [
            f"--family={family}",
            f"--inputs={','.join(INPUTS)}",
            "--no-clean",
            "--json",
            *SITE,
        ]
        command = ["time", "-f%M", f"-o{peak}", str(SOLVANE), "compare", str(path), *flags]

        def fit() -> Any:
            return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

        ours = fit()
        theirs = np.sqrt(np.mean((peer(inputs, fraction).predict(inputs) - fraction) ** 2))
        if ours["rows_used"] != ROWS:
            raise SystemExit(f"{family} used {ours['rows_used']} rows")
        met &= race(
            f"{family}; {library}",
            lambda: float(fit()["seconds"]),
            timer(peer, inputs, fraction),
            rounds,
            1,
        )
        mib = int(peak.read_text()) * 1024 / MIB
        print(
            f"    RMSE {ours['rmse']:.4f}, and the peer's {theirs:.4f}; "
            f"{mib:.0f} MiB with validation, {judged(mib <= 1024, '1 GiB')}"
        )
        met &= mib <= 1024
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as name:
        met = [measure_splitting(Path(name), rounds), measure_families(Path(name), rounds)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
