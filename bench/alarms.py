"""How well the sequence judge finds planted faults in a real turbine's rows, and simulated ice."""

import argparse
import csv
import json
import math
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from faults import PERIOD, Fault, Row, plant
from report import data_file, judged, solvane

Alarm = dict[str, Any]
TARGETS = {"stop": 0.98, "curtailment": 0.9, "sensor_fault": 0.95, "underperformance": 0.9}
ROWS_IN_MONTH = 30.4 * 86400 / PERIOD
NEW_YEAR = 1_514_764_800


def read_turkey(months: tuple[int, int]) -> list[Row]:
    with data_file("wind/turkey-2018.csv").open(encoding="utf-8-sig") as file:
        lines = list(csv.reader(file))[1:]
    rows = []
    for stamp, power, speed, maker, _ in lines:
        time = datetime.strptime(stamp, "%d %m %Y %H:%M").replace(tzinfo=timezone.utc)
        if months[0] <= time.month <= months[1]:
            rows.append(Row(int(time.timestamp()), float(speed), float(power), float(maker)))
    return rows


def read_inland(months: tuple[int, int]) -> list[Row]:
    """It has no times and no maker's curve. Its rows are laid end to end from a New Year."""
    with data_file("wind/inland-wt1.csv").open(encoding="utf-8-sig") as file:
        lines = list(csv.reader(file))[1:]
    return [
        Row(NEW_YEAR + PERIOD * number, float(cells[1]), float(cells[6]), math.nan)
        for number, cells in enumerate(lines)
        if months[0] <= number // ROWS_IN_MONTH + 1 <= months[1]
    ]


TURBINES = {"turkey": read_turkey, "inland": read_inland}


def write(path: Path, rows: list[Row]) -> Path:
    lines = (f"T,{row.time},{row.speed},{row.power}\n" for row in rows)
    path.write_text("asset,time,wind_speed,power\n" + "".join(lines))
    return path


def seconds(stamp: str | None) -> float:
    return datetime.fromisoformat(stamp).timestamp() if stamp else float("inf")


def score(folder: Path, table: Path, *flags: str) -> tuple[list[dict[str, Any]], list[Alarm]]:
    out = folder / "alarms.ndjson"
    text = solvane("score", table, "--models", folder / "m", "--json", "--alarms", out, *flags)
    alarms = [json.loads(line) for line in out.read_text().splitlines()]
    for alarm in alarms:
        alarm.update({key: seconds(alarm[key]) for key in ("start", "raised", "end")})
    return [json.loads(line) for line in text.splitlines()], alarms


@dataclass
class Tally:
    planted: Counter[str] = field(default_factory=Counter)
    found: Counter[str] = field(default_factory=Counter)
    alarms: int = 0
    planted_kwh: float = 0
    reported_kwh: float = 0

    def add(self, faults: list[Fault], alarms: list[Alarm]) -> None:
        counted = {}
        for fault in faults:
            over = [a for a in alarms if a["start"] <= fault.last and a["end"] >= fault.first]
            deadline = fault.first + 2 * PERIOD if fault.cause == "stop" else fault.last
            self.planted[fault.cause] += 1
            self.found[fault.cause] += any(
                alarm["cause"] == fault.cause and alarm["raised"] <= deadline for alarm in over
            )
            self.alarms += len(over)
            self.planted_kwh += fault.lost_kwh
            counted.update({alarm["id"]: alarm["lost_kwh"] for alarm in over})
        self.reported_kwh += sum(counted.values())


def line(title: str, figure: str, met: bool, target: str) -> bool:
    print(f"  {title:44} {figure:24} {judged(met, target)}", flush=True)
    return met


def false_alarms(rows: list[Row], alarms: list[Alarm]) -> bool:
    real = [row.time for row in rows if row.is_real_fault]
    false = [a for a in alarms if not any(a["start"] <= time <= a["end"] for time in real)]
    rate = len(false) * ROWS_IN_MONTH / len(rows)
    print(f"  Nothing planted: {dict(Counter(alarm['cause'] for alarm in alarms))}")
    return line("Unexplained alarms a month", f"{rate:.2f} ({len(false)})", rate <= 1, "1 at most")


def planted_faults(folder: Path, options: argparse.Namespace) -> bool:
    read = TURBINES[options.turbine]
    history = write(folder / "train.csv", read(options.train))
    model = json.loads(solvane("fit", history, "--models", folder / "m", "--json"))
    rated = json.loads(Path(model["file"]).read_text())["turbine"]["rated_power_kw"]
    healthy = read(options.run)
    verdicts, alarms = score(folder, write(folder / "run.csv", healthy))
    for row, verdict in zip(healthy, verdicts, strict=True):
        row.expected = verdict.get("expected", 0)
        row.maker = row.expected if math.isnan(row.maker) else row.maker
    print(f"Simulated faults in the {options.turbine} turbine, {options.seeds} seeds")
    met = [false_alarms(healthy, alarms)]
    tally = Tally()
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        rows, faults = plant(healthy, rated, seed)
        tally.add(faults, score(folder, write(folder / "run.csv", rows))[1])
    for cause, target in TARGETS.items():
        found, planted = tally.found[cause], tally.planted[cause]
        figure = f"{found / planted:.1%} of {planted}"
        met.append(line(f"Alarmed as {cause}", figure, found >= target * planted, f"{target:.0%}"))
    each, miss = tally.alarms / tally.planted.total(), tally.reported_kwh / tally.planted_kwh - 1
    met.append(line("Alarms a fault", f"{each:.2f}", each <= 1.3, "1.3 at most"))
    met.append(line("Lost energy, against planted", f"{miss:+.1%}", abs(miss) <= 0.15, "15%"))
    return all(met)


def icing(folder: Path) -> None:
    table = data_file("wind/task19-icing-simulated.csv")
    flags = ("--asset", "I", "--date-order", "dmy")
    solvane("fit", table, "--models", folder / "m", *flags)
    verdicts, alarms = score(folder, table, *flags)
    with table.open(encoding="utf-8-sig", errors="replace") as file:
        detected = [row["Ice detected"] == "YES" for row in csv.DictReader(file)]
    within: Counter[tuple[str, bool]] = Counter()
    for verdict, has_ice in zip(verdicts, detected, strict=True):
        time = seconds(verdict.get("time"))
        for cause in {a["cause"] for a in alarms if a["start"] <= time <= a["end"]} or {"none"}:
            within[cause, has_ice] += 1
    print(f"Simulated ice in {table.name}: rows by alarm, with the detector on and off")
    for cause in sorted({cause for cause, _ in within}):
        count = sum(alarm["cause"] == cause for alarm in alarms)
        print(f"  {cause:18} {count:4} alarms {within[cause, True]:7} {within[cause, False]:7}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turbine", choices=TURBINES, default="turkey")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--train", type=int, nargs=2, default=(1, 6), metavar="MONTH")
    parser.add_argument("--run", type=int, nargs=2, default=(7, 10), metavar="MONTH")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        met = planted_faults(Path(folder), options)
        icing(Path(folder))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
