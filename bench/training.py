"""Measures cleaning and training beside Python's libraries, and prints each ratio by its target."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path
from typing import Any, Callable

import clean_peer
import numpy as np
import pandas as pd
from family_peers import PEERS
from report import MIB, data_file, judged, race, solvane, timer
from scipy import stats
from servers import SOLVANE
from xgboost import XGBRegressor

INLAND_FIELDS = ["wind_speed", "wind_direction", "air_density", "turbulence_intensity"]
INLAND_FIELDS += ["wind_shear", "power"]
LARGE_ROWS = 500_000
CUT_IN = 3


def clean_to_file(path: Path, out: Path, *flags: str) -> None:
    with out.open("w") as file:
        command = [str(SOLVANE), "clean", str(path), *flags]
        subprocess.run(command, check=True, stdout=file, stderr=subprocess.DEVNULL)


def measure_cleaning(folder: Path, rounds: int) -> bool:
    print("\nCleaning the Turkish year, file to file: Solvane, then pandas and scikit-learn")
    path, out, met = data_file("wind/turkey-2018.csv"), folder / "clean.csv", True
    as_paper = partial(clean_peer.clean_as_paper, cut_in=CUT_IN)
    pipelines: list[tuple[str, list[str], Callable[[Path, Path], list[str]], float]] = [
        ("The default", [], clean_peer.clean, 0.98),
        ("The paper's", ["--paper", f"--cut-in={CUT_IN}"], as_paper, 1),
    ]
    for title, flags, peer, least_agreement in pipelines:
        clean_to_file(path, out, *flags)
        labels = [row["label"] for row in csv.DictReader(out.read_text().splitlines())]
        agreement = np.mean(np.array(labels) == np.array(peer(path, out)))
        if agreement < least_agreement:
            raise SystemExit(f"{title}: only {agreement:.2%} of the labels agree")
        ours = timer(clean_to_file, path, out, *flags)
        met &= race(f"{title}; {agreement:.1%} agree", ours, timer(peer, path, out), rounds, 30)
    return met


def measure_families(inland: Any, path: Path, rounds: int) -> bool:
    print(
        "\nOne fit on the inland turbine's speed, with the rows in memory: Solvane, then the peer"
    )
    speed, power, met = inland.wind_speed.to_numpy(), inland.power.to_numpy(), True
    for family, options, library, peer in PEERS:
        flags = ["--family", family, *(f"--set={family}.{option}" for option in options)]

        def fit(key: str) -> float:
            return float(json.loads(solvane("compare", path, "--no-clean", "--json", *flags))[key])

        if fit("sse") > 1.002 * np.sum((peer(speed, power) - power) ** 2):
            raise SystemExit(f"{family} fits worse than its peer")
        title = f"{' '.join([family, *options])}; {library}"
        met &= race(title, partial(fit, "seconds"), timer(peer, speed, power), rounds, 1)
    return met


def check_likelihood() -> None:
    path = data_file("wind/turkey-2018.csv")
    speeds = clean_peer.read_turkey(path).speed
    k, _, c = stats.weibull_min.fit(speeds[speeds > 0], floc=0)
    ours = json.loads(solvane("weibull", path, "--method", "mle", "--json"))
    print(f"\nWeibull by likelihood: k {ours['k']:.5f}, c {ours['c']:.5f}; SciPy {k:.5f}, {c:.5f}")
    if not np.allclose([ours["k"], ours["c"]], [k, c], rtol=5e-5):
        raise SystemExit("the Weibull fits differ")


def boost(rows: Any) -> None:
    angle = np.radians(rows.wind_direction)
    inputs = np.c_[rows.drop(columns=["power", "wind_direction"]), np.sin(angle), np.cos(angle)]
    XGBRegressor(n_estimators=400, max_depth=6, learning_rate=0.05).fit(inputs, rows.power)


def measure_default(folder: Path, inland: Any, path: Path, rounds: int) -> bool:
    print("\nThe whole default `fit` of a year, then XGBoost's training alone")
    turkey_path = data_file("wind/turkey-2018.csv")
    turkey = clean_peer.read_turkey(turkey_path).drop(columns="time")
    met = True
    for title, file, rows in (
        ("Inland, five inputs", path, inland),
        (
            "Turkish, two inputs",
            turkey_path,
            turkey.rename(columns={"direction": "wind_direction"}),
        ),
    ):
        ours = timer(solvane, "fit", file, "--models", folder / "models")
        met &= race(title, ours, timer(boost, rows), rounds, 1 / 5)
    return met


def measure_scale(folder: Path, inland: Any) -> bool:
    print("\nThe default `fit` of simulated rows, made by repeating the inland year with noise")
    rows = pd.concat([inland] * (LARGE_ROWS // len(inland) + 1))[:LARGE_ROWS]
    rows *= np.random.default_rng(1).normal(1, 0.002, rows.shape)
    rows["wind_direction"] %= 360
    small, large, peak = folder / "small.csv", folder / "large.csv", folder / "peak"
    rows[: LARGE_ROWS // 10].to_csv(small, index=False, float_format="%.6g")
    rows.to_csv(large, index=False, float_format="%.6g")

    def fit(path: Path) -> None:
        command = ["time", "-f%M", f"-o{peak}", str(SOLVANE), "fit", str(path)]
        subprocess.run([*command, f"--models={folder}/models"], check=True, capture_output=True)

    ratio = 1 / timer(fit, small)() * timer(fit, large)()
    mib = int(peak.read_text()) * 1024 / MIB
    print(f"  500,000 rows against 50,000   {ratio:.1f}x the time   {judged(ratio <= 15, '15x')}")
    print(f"  Peak memory with 500,000      {mib:.0f} MiB   {judged(mib <= 500, '500 MiB')}")
    return ratio <= 15 and mib <= 500


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    rounds = parser.parse_args().rounds
    warnings.simplefilter("ignore")
    inland = pd.read_csv(data_file("wind/inland-wt1.csv"), header=0, index_col=0)
    inland.columns = INLAND_FIELDS
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path = folder / "inland.csv"
        inland.to_csv(path, index=False)
        check_likelihood()
        met = [
            measure_cleaning(folder, rounds),
            measure_families(inland, path, rounds),
            measure_default(folder, inland, path, rounds),
            measure_scale(folder, inland),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
