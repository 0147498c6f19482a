"""Runs each of Check's tests as one of pytest's, so that there is one runner and one count."""

import os
import subprocess

import pytest
from harness import BUILD


def check_tests():
    for name in ("base", "models", "proto", "config"):
        program = BUILD / "tests" / "unit" / f"unit_{name}"
        for case in subprocess.check_output([program, "--list"], text=True).split():
            yield pytest.param(program, case, id=f"{name}-{case}")


@pytest.mark.parametrize("program, case", check_tests())
def test_unit(program, case):
    environment = os.environ | {"CK_RUN_CASE": case}
    result = subprocess.run([program], env=environment, capture_output=True, errors="replace")
    assert result.returncode == 0, result.stdout + result.stderr
