"""Solvane's sun and stock models beside pvlib's."""

import io

import numpy as np
import pandas as pd
import pytest
from harness import solvane
from pvlib import irradiance, spa

DICE = np.random.default_rng(1)
COUNT = 20000


def places(count, period):
    columns = dict(time=DICE.uniform(2e8, 2.8e9, count).round(), period=period, ghi=50.0)
    return pd.DataFrame(
        columns
        | dict(latitude=DICE.uniform(-90, 90, count), longitude=DICE.uniform(-180, 180, count))
    )


def score(rows, model):
    result = solvane("score", "-", "--model", model, stdin=rows.to_csv(index=False))
    return pd.read_csv(io.StringIO(result.stdout))


def zenith_at(times, rows):
    site = rows.latitude.to_numpy(), rows.longitude.to_numpy()
    return spa.solar_position(times.to_numpy(), *site, 0, 1013, 12, 67, 0.57)[1]


def normal_at(times):
    return irradiance.get_extra_radiation(
        pd.to_datetime(times.to_numpy(), unit="s"), method="nrel"
    ).to_numpy()


def test_the_sun_is_within_a_twentieth_of_a_degree():
    rows = places(COUNT, 0)
    worst = np.abs(score(rows, "erbs").zenith - zenith_at(rows.time, rows)).max()
    print(f"\nThe zenith is off by at most {worst:.4f}°")
    assert worst < 0.05


@pytest.mark.parametrize("period", [600, 3600, 86400])
def test_a_period_has_the_mean_of_pvlibs_sun(period):
    rows, steps = places(400, period), 120
    zeniths = [zenith_at(rows.time - period * (step + 0.5) / steps, rows) for step in range(steps)]
    mean = np.maximum(np.cos(np.radians(zeniths)), 0).mean(axis=0) * normal_at(
        rows.time - period / 2
    )
    ours = score(rows, "erbs")
    lit = (ours.zenith < 86) & ours.clearness_index.notna()
    assert lit.sum() > 120
    assert np.abs(50 / ours.clearness_index - mean)[lit].max() < 1366 * np.radians(0.05)


@pytest.fixture(scope="module")
def sunlit():
    """Rows of every clearness, with Solvane's own zenith and extraterrestrial irradiance."""
    rows = places(COUNT, 0)
    seen = score(rows, "erbs")
    rows, seen = rows[seen.zenith < 86.99], seen[seen.zenith < 86.99]
    divisor = np.maximum(np.cos(np.radians(seen.zenith)), 0.065)
    normal = 50 / seen.clearness_index / divisor
    rows = rows.assign(ghi=(DICE.uniform(0.01, 1.1, len(rows)) * normal * divisor).round(2))
    return rows, seen.zenith.to_numpy(), normal.to_numpy()


@pytest.mark.parametrize(
    "model, pressure",
    [
        ("erbs", None),
        ("orgill-hollands", None),
        ("boland", None),
        ("louche", None),
        ("disc", None),
        ("disc", 810),
    ],
)
def test_a_stock_model_agrees(sunlit, monkeypatch, model, pressure):
    rows, zenith, normal = sunlit
    monkeypatch.setattr(irradiance, "get_extra_radiation", lambda *_: normal)
    keywords = {"pressure": 100 * pressure} if pressure else {}
    ghi = rows.ghi.to_numpy()
    theirs = getattr(irradiance, model.replace("-", "_"))(ghi, zenith, 1, **keywords)["dni"]
    ours = score(rows.assign(air_pressure=pressure) if pressure else rows, model)
    # pvlib lets the beam pass what the sun or the global irradiance allow.
    theirs = np.minimum(theirs, np.minimum(normal, ghi / np.cos(np.radians(zenith))))
    misses = np.abs(ours.dni.to_numpy() - theirs)
    print(f"\n{model}: 99.9% of the beams are within {np.quantile(misses, 0.999):.3f} W/m²")
    # A row within rounding of a break between two pieces may fall on either side of it.
    assert len(rows) > 5000 and np.quantile(misses, 0.999) < 0.3 and not np.isnan(misses).any()


def test_engerer2_follows_its_paper_on_pvlibs_sun(sunlit):
    rows, zenith, normal = (part[sunlit[1] < 80] for part in sunlit)
    day, height = pd.to_datetime(rows.time, unit="s").dt.day_of_year, np.cos(np.radians(zenith))
    ahead = spa.solar_position(rows.time.to_numpy(), 0, 0, 0, 1013, 12, 67, 0.57)[5]
    hours = (rows.time / 3600 + rows.longitude / 15 + ahead / 60) % 24
    season, other = (np.sin(2 * np.pi * (day - start) / 365) for start in (100, 275))
    clear = (
        (1160 + 75 * other)
        * np.exp(-(0.174 + 0.035 * season) / height)
        * (height + 0.095 + 0.04 * season)
    )
    clearness, shortfall = rows.ghi / normal / height, (clear - rows.ghi) / normal / height
    odds = (
        -4.1332 + 8.2578 * clearness + 0.010087 * hours + 0.00088801 * zenith - 4.9302 * shortfall
    )
    fraction = (
        0.10562 + 0.89438 / (1 + np.exp(odds)) + 0.44378 * np.maximum(1 - clear / rows.ghi, 0)
    )
    assert np.abs(score(rows, "engerer2").diffuse_fraction - fraction.to_numpy()).max() < 0.005
