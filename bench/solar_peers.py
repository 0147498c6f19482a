"""Each diffuse-fraction family as scikit-learn would fit it. Each returns the fitted model."""

from typing import Any, Callable

import numpy as np
from scipy import optimize, special
from sklearn.cluster import KMeans
from sklearn.compose import TransformedTargetRegressor
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import GridSearchCV, ShuffleSplit
from sklearn.neighbors import KNeighborsRegressor
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, PolynomialFeatures, StandardScaler
from sklearn.svm import SVR

Array = Any

# Like Solvane, the searches for a spread keep back a fifth of the rows once.
ONE_SPLIT = ShuffleSplit(1, test_size=0.2, random_state=1)


def polynomial(inputs: Array, fraction: Array) -> Any:
    first = FunctionTransformer(lambda x: x[:, :1])
    return make_pipeline(first, PolynomialFeatures(4), LinearRegression()).fit(inputs, fraction)


def mlp(inputs: Array, fraction: Array) -> Any:
    network = MLPRegressor(
        hidden_layer_sizes=(6,), activation="tanh", solver="lbfgs", random_state=1
    )
    scaled = TransformedTargetRegressor(network, transformer=StandardScaler())
    return make_pipeline(StandardScaler(), scaled).fit(inputs, fraction)


def rbf(inputs: Array, fraction: Array) -> Any:
    model = make_pipeline(StandardScaler(), Nystroem(n_components=100, random_state=1), Ridge(0.1))
    gammas = [0.5 / inputs.shape[1] / spread**2 for spread in (2, 1, 0.5, 0.25, 0.125)]
    return GridSearchCV(model, {"nystroem__gamma": gammas}, cv=ONE_SPLIT).fit(inputs, fraction)


def grnn(inputs: Array, fraction: Array) -> Any:
    """The Gaussian is cut off after 100 neighbours, which is far quicker than summing all rows."""
    model = make_pipeline(StandardScaler(), KNeighborsRegressor(100))
    weights = [
        lambda d, s=s: np.exp((d[:, :1] ** 2 - d**2) / (2 * s * s)) for s in (3, 1, 0.3, 0.1, 0.03)
    ]
    return GridSearchCV(model, {"kneighborsregressor__weights": weights}, cv=ONE_SPLIT).fit(
        inputs, fraction
    )


def anfis(inputs: Array, fraction: Array) -> Any:
    """scikit-learn has none, so SciPy tunes the sets, on as few rows as Solvane does."""
    scaler = StandardScaler().fit(inputs)
    some, aims = scaler.transform(inputs[::7]), fraction[::7]

    def design(x: Array, sets: Array) -> Array:
        centres, spreads = sets.reshape(2, 5, -1)
        shares = special.softmax(
            -0.5 * (((x[:, None] - centres) / spreads) ** 2).sum(axis=2), axis=1
        )
        return (shares[:, :, None] * np.c_[np.ones(len(x)), x][:, None]).reshape(len(x), -1)

    def misses(sets: Array) -> Array:
        rules = design(some, sets)
        return rules @ np.linalg.lstsq(rules, aims, rcond=None)[0] - aims

    centres = KMeans(5, random_state=1).fit(some).cluster_centers_
    best = optimize.least_squares(
        misses, np.r_[centres.ravel(), np.ones(centres.size)], max_nfev=10
    ).x
    rules = FunctionTransformer(lambda x: design(scaler.transform(x), best))
    return make_pipeline(rules, LinearRegression()).fit(inputs, fraction)


def svr(inputs: Array, fraction: Array) -> Any:
    return make_pipeline(StandardScaler(), SVR(epsilon=0.02, cache_size=800)).fit(inputs, fraction)


PEERS: list[tuple[str, str, Callable[[Array, Array], Any]]] = [
    ("polynomial", "scikit-learn", polynomial),
    ("mlp", "scikit-learn", mlp),
    ("rbf", "scikit-learn", rbf),
    ("grnn", "scikit-learn", grnn),
    ("anfis", "SciPy", anfis),
    ("svr", "scikit-learn", svr),
]
