"""Each family as SciPy, statsmodels or scikit-learn would fit it. Each returns its predictions."""

from typing import Any, Callable

import numpy as np
import statsmodels.api as sm
from scipy import interpolate, optimize, special, stats
from sklearn.cluster import KMeans
from sklearn.linear_model import LassoLarsCV
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

Array = Any


def powers(speed: Array, degree: int) -> Array:
    return np.vander(np.interp(speed, [speed.min(), speed.max()], [-1, 1]), degree + 1)


def least_squares(design: Array, power: Array) -> Array:
    return design @ np.linalg.lstsq(design, power, rcond=None)[0]


def bins(speed: Array, power: Array) -> Array:
    edges = np.arange(-0.25, speed.max() + 0.5, 0.5)
    x, y = stats.binned_statistic(speed, [speed, power], bins=edges).statistic
    return np.interp(speed, x[~np.isnan(x)], y[~np.isnan(x)])


def polynomial(speed: Array, power: Array) -> Array:
    return sm.OLS(power, powers(speed, 8)).fit(method="qr").fittedvalues


def bisquare(speed: Array, power: Array) -> Array:
    return sm.RLM(power, powers(speed, 8), M=sm.robust.norms.TukeyBiweight()).fit().fittedvalues


def lasso(speed: Array, power: Array) -> Array:
    design = powers(speed, 10)[:, :-1]
    return make_pipeline(StandardScaler(), LassoLarsCV(cv=5)).fit(design, power).predict(design)


def prisma(speed: Array, power: Array) -> Array:
    """SciPy has no genetic search over bits; its differential evolution takes whole numbers."""
    design = np.vander(speed / speed.max(), 11)
    triangle: Array = np.linalg.qr(np.c_[design, power], mode="r")

    def bic(mask: Array) -> Any:
        miss = triangle[:, -1] - least_squares(triangle[:, :-1][:, mask > 0], triangle[:, -1])
        return len(power) * np.log(miss @ miss) + (mask.sum() + 1) * np.log(len(power))

    best = optimize.differential_evolution(
        bic, [(0, 1)] * 11, integrality=[True] * 11, popsize=9, maxiter=20, tol=0, seed=1
    )
    return least_squares(design[:, best.x > 0], power)


def logistic4(speed: Array, power: Array) -> Array:
    """Only a local fit from a good start, which is far quicker than differential evolution."""

    def curve(v: Array, start: float, end: float, middle: float, width: float) -> Array:
        return start + (end - start) * special.expit((v - middle) / width)

    return curve(speed, *optimize.curve_fit(curve, speed, power, [0, power.max(), 8, 1.5])[0])


def logistic5(speed: Array, power: Array) -> Array:
    def curve(v: Array, a: float, b: float, c: float, d: float, g: float) -> Array:
        return d + (a - d) / (1 + (v / c) ** b) ** g

    start = [0, 5, 8, power.max(), 1]
    return curve(speed, *optimize.curve_fit(curve, speed, power, start, maxfev=10000)[0])


def mlp(speed: Array, power: Array) -> Array:
    network = MLPRegressor(hidden_layer_sizes=(6,), activation="tanh", solver="lbfgs")
    model = make_pipeline(StandardScaler(), network.set_params(random_state=1))
    return model.fit(speed[:, None], stats.zscore(power)).predict(speed[:, None]) * power.std() + (
        power.mean()
    )


def fuzzy(speed: Array, power: Array, centres: Array, spreads: Array) -> Array:
    shares = special.softmax(-0.5 * ((speed[:, None] - centres) / spreads) ** 2, axis=1)
    return least_squares(np.c_[shares, shares * speed[:, None]], power)


def tsk(speed: Array, power: Array) -> Array:
    centres = KMeans(5, random_state=1).fit(speed[:, None]).cluster_centers_[:, 0]
    best = optimize.minimize_scalar(
        lambda spread: np.sum((fuzzy(speed, power, centres, spread) - power) ** 2),
        bounds=(0.5 * speed.std(), 3 * speed.std()),
        options={"xatol": 0.05},
    )
    return fuzzy(speed, power, centres, best.x)


def anfis(speed: Array, power: Array) -> Array:
    start = np.r_[np.linspace(speed.min(), speed.max(), 5), np.full(5, np.ptp(speed) / 10)]
    best = optimize.least_squares(
        lambda sets: fuzzy(speed, power, sets[:5], sets[5:]) - power, start, ftol=1e-4
    )
    return best.fun + power


def spline(speed: Array, power: Array) -> Array:
    order = np.argsort(speed)
    knots = np.arange(speed.min() + 0.5, speed.max() - 1, 0.5)
    return interpolate.LSQUnivariateSpline(speed[order], power[order], knots, k=1)(speed)


# The family, its options, the peer's library, and the peer.
PEERS: list[tuple[str, list[str], str, Callable[[Array, Array], Array]]] = [
    ("bins", [], "SciPy", bins),
    ("polynomial", [], "statsmodels", polynomial),
    ("polynomial", ["loss=bisquare"], "statsmodels", bisquare),
    ("lasso", [], "scikit-learn", lasso),
    ("prisma", [], "SciPy", prisma),
    ("logistic4", [], "SciPy", logistic4),
    ("logistic5", [], "SciPy", logistic5),
    ("mlp", [], "scikit-learn", mlp),
    ("anfis", [], "SciPy", anfis),
    ("tsk", [], "scikit-learn, SciPy", tsk),
    ("spline", [], "SciPy", spline),
]
