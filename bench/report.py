"""What the benchmarks share: where the data is, and how a target is reported."""

import os
from pathlib import Path

DATA = Path(
    os.environ.get("SOLVANE_TEST_DATA", Path(__file__).resolve().parents[2] / "shared/data")
)
MIB = 1024 * 1024


def data_file(name: str) -> Path:
    path = DATA / "wind" / name
    if not path.exists():
        raise SystemExit(f"{path} is missing; set SOLVANE_TEST_DATA (see docs/development.md)")
    return path


def judged(met: bool, target: str) -> str:
    return f"target {target}: {'met' if met else 'MISSED'}"
