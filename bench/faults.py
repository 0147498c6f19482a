"""Plants faults of known size in a turbine's rows, by seed. What it returns is simulated."""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

PERIOD = 600
IN_HOUR = 3600 // PERIOD
APART = 12 * IN_HOUR  # rows between planted faults


@dataclass
class Row:
    time: int
    speed: float
    power: float
    maker: float  # the maker's curve, which marks the real faults
    expected: float = 0  # by the model, before anything is planted

    @property
    def is_real_fault(self) -> bool:
        return self.speed >= 5 and self.power < 0.6 * self.maker


@dataclass
class Fault:
    cause: str
    first: int  # times of rows
    last: int
    lost_kwh: float


# Each spoils a run of healthy rows, or returns None if the wind does not suit it.
Spoiler = Callable[[list[Row], float, random.Random], list[Row] | None]


def stop(rows: list[Row], rated: float, dice: random.Random) -> list[Row] | None:
    if min(row.speed for row in rows) < 6:
        return None
    return [replace(row, power=round(dice.uniform(-0.003, 0) * rated, 1)) for row in rows]


def curtailment(rows: list[Row], rated: float, dice: random.Random) -> list[Row] | None:
    highest = min(row.expected for row in rows) - 0.15 * rated
    if highest < 0.1 * rated:
        return None
    cap, ripple = dice.uniform(0.1 * rated, highest), dice.choice([0, 0.002, 0.005]) * rated
    return [replace(row, power=min(row.power, cap + dice.gauss(0, ripple))) for row in rows]


def frozen(rows: list[Row], rated: float, dice: random.Random) -> list[Row] | None:
    return [replace(row, speed=rows[0].speed) for row in rows]


def shortfall(rows: list[Row], rated: float, dice: random.Random) -> list[Row] | None:
    if sum(0.05 * rated <= row.expected <= 0.95 * rated for row in rows) < 0.8 * len(rows):
        return None
    return [replace(row, power=0.75 * row.power) for row in rows]


# The cause, how many to plant, and the least and most rows of each.
PLAN: list[tuple[str, Spoiler, int, int, int]] = [
    ("underperformance", shortfall, 5, 24 * IN_HOUR, 24 * IN_HOUR),
    ("curtailment", curtailment, 10, 2 * IN_HOUR, 8 * IN_HOUR),
    ("stop", stop, 15, 3, 6 * IN_HOUR),
    ("sensor_fault", frozen, 10, 2 * IN_HOUR, 8 * IN_HOUR),
]


def places(count: int, least: int, most: int, dice: random.Random) -> Iterator[tuple[int, int]]:
    for _ in range(20_000):
        length = dice.choice([least, dice.randint(least, most)])
        first = dice.randrange(count - length)
        yield first, first + length


def plant(healthy: list[Row], rated: float, seed: int) -> tuple[list[Row], list[Fault]]:
    """Faults go only where the rows have no gap, and next to no real fault."""
    dice, rows, taken = random.Random(seed), list(healthy), [False] * len(healthy)
    faults: list[Fault] = []
    for cause, spoil, wanted, least, most in PLAN:
        wanted += len(faults)
        for first, end in places(len(rows), least, most, dice):
            run = healthy[first:end]
            if (
                any(taken[max(first - APART, 0) : end + APART])
                or run[-1].time - run[0].time != PERIOD * (len(run) - 1)
                or sum(row.is_real_fault for row in run) > len(run) / 20
                or not (spoiled := spoil(run, rated, dice))
            ):
                continue
            rows[first:end], taken[first:end] = spoiled, [True] * len(run)
            lost = sum(was.power - now.power for was, now in zip(run, spoiled)) / IN_HOUR
            faults.append(Fault(cause, run[0].time, run[-1].time, lost))
            if len(faults) == wanted:
                break
    return rows, faults
