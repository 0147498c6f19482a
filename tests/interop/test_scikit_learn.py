"""The kernel families beside scikit-learn's exact ones, on a simulated station."""

import numpy as np
import pandas as pd
import pytest
from sklearn.kernel_ridge import KernelRidge
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.preprocessing import scale
from sklearn.svm import SVR
from stations import fit, score, station


def svr(x, y):
    reach = np.ptp(y)
    return reach * SVR(C=3, gamma=0.4, epsilon=0.05, tol=1e-5).fit(x, y / reach).predict(x)


def rbf(x, y):
    """A large constant in the kernel stands for a bias with no penalty."""
    kernel = rbf_kernel(x, gamma=0.5) + 1e4
    return KernelRidge(alpha=0.1, kernel="precomputed").fit(kernel, y).predict(kernel)


def grnn(x, y):
    kernel = rbf_kernel(x, gamma=0.5 / 0.2**2)
    return kernel @ y / kernel.sum(axis=1)


@pytest.mark.parametrize(
    "peer, options, tolerance",
    [
        (svr, ["c=3", "gamma=0.4", "epsilon=0.05"], 0.004),
        (rbf, ["spread=1"], 0.001),
        (grnn, ["spread=0.2"], 1e-4),
    ],
)
def test_a_kernel_family_gives_what_the_exact_method_does(tmp_path, peer, options, tolerance):
    rows = station(60)
    flags = ["--family", peer.__name__, "--inputs", "clearness_index,cos_zenith", "--no-clean"]
    fit(tmp_path, rows, *flags, *(f"--set={option}" for option in options))
    table = pd.DataFrame(score(rows, "--models", tmp_path)).join(pd.DataFrame(rows)[["ghi", "dhi"]])
    table = table[table.score.notna()]
    x = scale(np.c_[table.clearness_index, np.cos(np.radians(table.zenith))])
    misses = np.clip(peer(x, (table.dhi / table.ghi).to_numpy()), 0, 1) - table.diffuse_fraction
    assert len(table) > 500 and np.sqrt(np.mean(misses**2)) < tolerance
