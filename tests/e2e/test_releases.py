"""What an earlier version stored still opens, and gives the verdicts that it gave."""

import json
import sqlite3
from contextlib import closing

import pytest
from harness import ROOT, Daemon
from releases import FAMILIES, replay

RELEASES = sorted((ROOT / "tests" / "releases").iterdir())


def differences(old, new, path=""):
    """A later version may add fields, and a processor may round the last digit its own way."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "missing"), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new)):
            yield from differences(*pair, f"{path}/{place}")
    elif new != (pytest.approx(old, abs=0.0015) if isinstance(old, float) else old):
        yield path, old, new


def schema_of(state):
    with closing(sqlite3.connect(f"file:{state}/solvane.db?immutable=1", uri=True)) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_its_models_state_and_token_give_the_same_replies(release, tmp_path):
    recorded = json.loads((release / "replies.json").read_text())
    assert all("expected" in verdict for verdict in recorded["score"]) and not recorded["errors"]
    assert list(differences(recorded, replay(release, tmp_path / "copy"))) == []


def test_each_family_and_todays_formats_have_been_kept(farm, tmp_path):
    texts = [file.read_text() for each in RELEASES for file in each.glob("models/*/*.json")]
    kept = {(model["format"], model["family"]) for model in map(json.loads, texts)}
    today = json.loads((farm / "T1" / "1.json").read_text())["format"]
    assert {(today, family) for family in FAMILIES} <= kept and len(FAMILIES) >= 18
    with Daemon("--state", tmp_path):
        pass
    assert schema_of(tmp_path) in [schema_of(release / "state") for release in RELEASES]
