"""The systemd unit's sandbox is tight, and still lets the daemon do all that it does."""

import os
import re
import sys

from harness import BUILD, ROOT
from roots import run

UNIT = BUILD / "deploy" / "solvane.service"


def expand(name):
    if name[0] != "@":
        return {name}
    words = re.findall(r"^ +([@\w-]+)$", run("systemd-analyze", "syscall-filter", name), re.M)
    return set().union(*map(expand, words))


def allowed_calls():
    allowed = expand("@default")
    for sign, names in re.findall(r"^SystemCallFilter=(~?)(.*)", UNIT.read_text(), re.M):
        calls = set().union(*map(expand, names.split()))
        allowed = allowed - calls if sign else allowed | calls
    return allowed


def test_its_exposure_is_2_or_lower():
    report = run("systemd-analyze", "security", "--offline=true", UNIT)
    assert float(re.search(r"exposure level for solvane.service: ([\d.]+)", report)[1]) <= 2.0


def test_its_filter_allows_each_call_that_the_tests_bring_about(tmp_path):
    names = "access tls inference openapi operations model_routes webhooks stream reload queries"
    files = [ROOT / "tests" / "e2e" / f"test_{name}.py" for name in names.split()]
    command = [sys.executable, "-m", "pytest", "-q", "-m", "not browser and not figures", *files]
    run(*command, cwd=ROOT, env=os.environ | {"SOLVANE_TEST_TRACES": str(tmp_path)})
    seen = {
        call
        for file in tmp_path.iterdir()
        for call in re.findall(r"^(\w+)\s*$", file.read_text(), re.M)
    }
    seen -= {"syscall", "total"}
    print(len(seen), "calls:", *sorted(seen))
    assert {"fdatasync", "accept4", "sched_setscheduler", "connect"} <= seen
    assert seen - allowed_calls() == set() and "mount" not in allowed_calls()
