"""What the benchmarks share: where the data is, how work is timed, and how a target is reported."""

import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import Any, Callable

from servers import SOLVANE

DATA = Path(
    os.environ.get("SOLVANE_TEST_DATA", Path(__file__).resolve().parents[2] / "shared/data")
)
MIB = 1024 * 1024


def data_file(name: str) -> Path:
    path = DATA / name
    if not path.exists():
        raise SystemExit(f"{path} is missing; set SOLVANE_TEST_DATA (see CONTRIBUTING.md)")
    return path


def judged(met: bool, target: str) -> str:
    return f"target {target}: {'met' if met else 'MISSED'}"


Timer = Callable[[], float]


def solvane(*arguments: Any) -> str:
    command = [str(SOLVANE), *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def timer(work: Callable[..., Any], *arguments: Any) -> Timer:
    def seconds() -> float:
        start = time.perf_counter()
        work(*arguments)
        return time.perf_counter() - start

    return seconds


def race(title: str, ours: Timer, theirs: Timer, rounds: int, target: float) -> bool:
    """Takes turns, so that a slow spell of the machine falls on both. The ratio is of speeds."""
    times = [(ours(), theirs()) for _ in range(rounds)]
    ratios = [other / own for own, other in times]
    own, other = (statistics.median(column) for column in zip(*times))
    ratio = statistics.median(ratios)
    verdict = judged(ratio >= target, f"{target:.3g}x") if target else "for comparison"
    spread = f"({min(ratios):.2f} to {max(ratios):.2f})"
    print(
        f"  {title:44} {own:7.3f} s {other:7.3f} s {ratio:7.2f}x {spread:18} {verdict}", flush=True
    )
    return ratio >= target


def compare(
    title: str, figures: dict[str, list[float]], target: float = 0, at_most: bool = False
) -> bool:
    """Prints each row's median, and the first row over each other one, round by round.

    The target is held against the row that makes it hardest.
    """
    print(f"\n{title}")
    ours, *others = figures
    ratios = {name: [a / b for a, b in zip(figures[ours], figures[name])] for name in others}
    medians = {name: statistics.median(values) for name, values in ratios.items()}
    hardest = (max if at_most else min)(medians, key=medians.__getitem__)
    met = not target or (medians[hardest] <= target if at_most else medians[hardest] >= target)
    for name, values in figures.items():
        median = statistics.median(values)
        line = f"  {name:34} {median:>12,.{0 if median >= 1000 else 3}f}"
        if name in ratios:
            line += f" {medians[name]:8.2f}x ({min(ratios[name]):.2f} to {max(ratios[name]):.2f})"
        if name == hardest and target:
            line += "   " + judged(met, f"{'at most ' if at_most else ''}{target:g}x")
        print(line, flush=True)
    return met
