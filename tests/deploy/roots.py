"""Fresh Debian roots, and running things in them. It all needs root."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from harness import Daemon, wait_until

# The mounts are private to the command, and go with it.
ENTER = 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"'
ENVIRONMENT = {"PATH": "/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", "LANG": "C.UTF-8"}
ENVIRONMENT |= {"DEBIAN_FRONTEND": "noninteractive"}
ENVIRONMENT |= {
    key: value for key, value in os.environ.items() if re.match(r"(?i)OPENBLAS|\w+_proxy", key)
}


def run(*command, status=0, **keywords):
    result = subprocess.run(
        list(map(str, command)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=1800,
        **keywords,
    )
    assert result.returncode == status, result.stdout[-6000:]
    return result.stdout


class Root:
    def __init__(self, path):
        self.path = path
        self.entry = ["unshare", "--mount", "sh", "-c", ENTER, path]

    def sh(self, script, status=0):
        return run(*self.entry, "sh", "-ec", script, status=status, env=ENVIRONMENT)


@contextmanager
def fresh_root():
    with tempfile.TemporaryDirectory(prefix="solvane-root-") as folder:
        path = Path(folder) / "root"
        run(
            "mmdebstrap",
            "--mode=root",
            "--variant=apt",
            "--skip=cleanup/apt/lists",
            "bookworm",
            path,
        )
        for name in ("hosts", "resolv.conf"):
            shutil.copy(f"/etc/{name}", path / "etc")
        yield Root(path)


def check_demo(*program):
    with Daemon(command="demo", program=program, env=ENVIRONMENT) as demo:
        wait_until(lambda: len(demo.items("alarms")) > 5)
        assert demo.verdict(asset="T01", wind_speed=11, power=0)["cause"] == "stop"
        assert b"Chart" in demo.request("GET", "/web/0/chart.min.js").body
