"""
Writes what a release stores, from simulated plants, with the replies that it gives:

    python3 tests/releases.py tests/releases/NAME

Run it once for each new version of the model format or the schema. Never rewrite a folder.
"""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

from harness import ROOT, Daemon, as_csv, simulated_power, simulated_readings, solvane, stamp
from live import feed, spoil, without_model
from stations import station

FAMILIES = re.findall(r"^FAMILY\((\w+)\)", (ROOT / "models/families/table.def").read_text(), re.M)
UNTRAINED = {"piecewise": "erbs", "louche": "louche", "disc": "disc", "engerer2": "engerer2"}
WITH_DIRECTION = {"mlp", "anfis", "tsk", "spline", "rbf", "grnn", "svr"}
QUERIES = ["assets", "alarms", "changes", "models/T1/versions", "assets/T1/losses"]
QUERIES += ["assets/T1/readings?limit=1000", "assets/S1/readings?limit=1000", "assets/T2"]


def write_models(models):
    def fit(name, rows, *flags):
        solvane("fit", "-", "--models", models, "--asset", name, *flags, stdin=as_csv(rows))

    wind = list(simulated_readings(1200))
    for family in FAMILIES:
        if family in UNTRAINED:
            (models / f"a-{family}").mkdir()
            stock = ROOT / "models" / "stock" / f"{UNTRAINED[family]}.json"
            shutil.copy(stock, models / f"a-{family}" / "1.json")
        elif family == "table":
            curve = [dict(wind_speed=speed, power=simulated_power(speed)) for speed in range(26)]
            fit("a-table", curve, "--family", family)
        else:
            inputs = "wind_speed,wind_direction" if family in WITH_DIRECTION else "wind_speed"
            fit(f"a-{family}", wind, "--family", family, "--inputs", inputs)
    fit("T1", wind)
    fit("T1", wind, "--family", "bins")
    fit("S1", station(90))
    fit("ringed", station(60), "--family", "polynomial", "--shadow-ring", "anisotropic")
    for file in models.glob("*/*.json"):
        file.write_text(file.read_text().replace('"simulated": false', '"simulated": true'))


def questions(models):
    """A few readings for each model, among them a stop and one with an input missing."""
    wind = list(simulated_readings(5, seed=7)) + [dict(wind_speed=11, power=0)]
    sun = station(1, seed=7)[11:21:2]
    return [
        row | {"model": file.parent.name}
        for file in sorted(models.glob("*/1.json"))
        for row in (wind if json.loads(file.read_text())["kind"] == "wind" else sun)
    ]


def live(running):
    """Leaves an alarm that has ended and one that is open. Returns the readings that come next."""
    wind = spoil(spoil(without_model(feed(80)), 10, 20, power=300), 60, 74, power=0)
    sun = station(2, seed=5)
    running.api("POST", "models/T1/activate", {"version": 1})
    running.store(wind[:70] + sun[:38] + feed(3, "T2"))
    entry = dict(asset="T1", start=wind[60]["time"], code="701", name="Gearbox oil")
    running.api("POST", "events", entry | {"class": "stop"})
    running.api("POST", f"alarms/{running.items('alarms')[0]['id']}/ack", {"note": "seen"})
    running.api("POST", "assets/T2/retire")
    running.api("POST", "assets/S1/shelve", {"until": stamp(4_000_000_000)})
    return wind[69:] + sun[38:42]


def replay(release, folder):
    """The replies of this build, on a copy of the release's files."""
    shutil.copytree(release, folder)
    sent = json.loads((release / "sent.json").read_text())
    with Daemon("--models", folder / "models", "--state", folder / "state") as running:
        running.headers = {"Authorization": f"Bearer {sent['token']}"}
        replies = {query: running.get(query) for query in QUERIES}
        replies["errors"] = [error for item in running.items("models") for error in item["errors"]]
        replies["score"] = running.api("POST", "score", sent["score"])
        replies["readings"] = running.store(sent["readings"])
        replies["alarms afterwards"] = running.items("alarms")
    return replies


def write_json(path, value):
    """An item to a line."""
    path.write_text(json.dumps(value, separators=(",", ":")).replace("},{", "},\n{") + "\n")


def write(release):
    models, state = release / "models", release / "state"
    models.mkdir(parents=True)
    write_models(models)
    with tempfile.TemporaryDirectory() as used:
        token = solvane("token", "create", "tests", "--role", "admin", "--state", used).stdout
        with Daemon("--models", models, "--state", used) as running:
            running.headers = {"Authorization": f"Bearer {token.strip()}"}
            later = live(running)
        state.mkdir()
        for name in ("solvane.db", "tokens.json"):
            shutil.copy(Path(used) / name, state)
        sent = {"token": token.strip(), "score": questions(models), "readings": later}
        write_json(release / "sent.json", sent)
        write_json(release / "replies.json", replay(release, Path(used) / "copy"))


if __name__ == "__main__":
    write(Path(sys.argv[1]))
