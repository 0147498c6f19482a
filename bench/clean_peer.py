"""Solvane's default cleaning in pandas and scikit-learn, for a turbine with speed and direction."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.cluster import DBSCAN
from sklearn.linear_model import Ridge
from sklearn.preprocessing import SplineTransformer

Frame = Any
Series = Any


def read_turkey(path: Path) -> Frame:
    names = ["time", "power", "speed", "theoretical", "direction"]
    rows = pd.read_csv(path, encoding="utf-8-sig", header=0, names=names)
    rows["time"] = pd.to_datetime(rows.time, format="%d %m %Y %H:%M")
    return rows.drop(columns="theoretical")


def in_long_run(starts: Series) -> tuple[Series, Series]:
    run = starts.cumsum()
    return run, run.groupby(run).transform("size") >= 6


def label_spells(rows: Frame, rated: float) -> None:
    _, frozen = in_long_run(rows.speed.diff() != 0)
    rows.loc[frozen & (rows.power > 0.005 * rated), "label"] = "sensor_fault"
    run, level = in_long_run(~(rows.power.diff().abs() <= 0.0075 * rated))
    swing = rows.speed.groupby(run).transform("max") - rows.speed.groupby(run).transform("min")
    capped = rows.power.between(0.05 * rated, 0.95 * rated)
    rows.loc[level & capped & (swing >= 1), "label"] = "plateau"


def find_sparse(rows: Frame, rated: float) -> Series:
    running = rows[(rows.label == "normal") & (rows.power > 0.005 * rated)]
    points = np.c_[running.speed / 0.5, running.power / (0.025 * rated)]
    clusters = DBSCAN(eps=1, min_samples=max(5, len(rows) // 4000)).fit_predict(points)
    return rows.index.isin(running.index[clusters < 0])


def residuals(rows: Frame, trusted: Series) -> Series:
    """From a curve of the speed, as a smooth term in the direction shifts it."""
    knots = np.linspace(0, 360, 145)[:, None]
    sectors = SplineTransformer(degree=1, knots=knots, extrapolation="periodic", sparse_output=True)
    basis = sectors.fit_transform(rows[["direction"]].to_numpy()).tocsr()
    shift = np.zeros(len(rows))
    for step in range(3):
        felt = rows.speed * (1 + shift)
        curve = (
            rows.assign(felt=felt)[trusted].groupby((felt * 2).round())[["felt", "power"]].mean()
        )
        miss = rows.power - np.interp(felt, curve.felt, curve.power)
        if step == 2:
            break
        rise = [np.interp(felt + gap, curve.felt, curve.power) for gap in (0.5, -0.5)]
        design = basis.multiply(((rise[0] - rise[1]) * rows.speed).to_numpy()[:, None]).tocsr()
        ridge = Ridge(alpha=rows.power.max() ** 2, fit_intercept=False)
        shift += basis @ ridge.fit(design[trusted], miss[trusted]).coef_
    return miss, (felt * 2).astype(int)


def label_fences(rows: Frame, sparse: Series, rated: float) -> None:
    normal = rows[rows.label == "normal"]
    trusted = ~sparse[normal.index]
    for _ in range(2):
        miss, bins = residuals(normal, trusted)
        quartiles = miss[trusted].groupby(bins).quantile([0.25, 0.5, 0.75]).unstack()
        lower, median, upper = quartiles.reindex(bins).to_numpy().T
        reach, off = 1.5 * (upper - lower), (miss - median).abs()
        outside = ((miss < lower - reach) | (miss > upper + reach)) & (off > 0.05 * rated)
        trusted = ~(outside & (off > 2.2 * reach)).to_numpy()
    trimmed = normal.index[outside]
    rows.loc[trimmed, "label"] = np.where(sparse[trimmed], "noise", "iqr")


def clean(path: Path, out: Path) -> list[str]:
    rows = read_turkey(path).assign(label="normal")
    bins = rows.groupby((rows.speed * 2).round() / 2).power
    rated = bins.quantile(0.75).max()
    label_spells(rows, rated)
    sparse = find_sparse(rows, rated)
    stop_speed = bins.median().gt(0.02 * rated).idxmax() + 0.5
    rows.loc[(rows.power <= 0.005 * rated) & (rows.speed >= stop_speed), "label"] = "stop"
    label_fences(rows, sparse, rated)
    rows.to_csv(out, index=False)
    return list(rows.label)


def clean_as_paper(path: Path, out: Path, cut_in: float) -> list[str]:
    rows = read_turkey(path).assign(label="normal")
    clusters = DBSCAN(eps=1.5, min_samples=5).fit_predict(rows[["speed", "power"]])
    rows.loc[clusters < 0, "label"] = "noise"
    dense = rows[clusters >= 0]
    bins = dense.power.groupby((dense.speed - dense.speed.min()) // 0.5)
    lower, upper = bins.transform("quantile", 0.25), bins.transform("quantile", 0.75)
    reach = 1.5 * (upper - lower)
    rows.loc[dense.index[~dense.power.between(lower - reach, upper + reach)], "label"] = "iqr"
    idle = (rows.power < 0) | ((rows.power > 0) & (rows.speed < cut_in))
    rows.loc[idle & (rows.label == "normal"), "label"] = "idle"
    rows.to_csv(out, index=False)
    return list(rows.label)
