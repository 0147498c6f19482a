"""From a clone to an installed program, and to a running image."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from access import bearer
from harness import ROOT, Daemon, wait_until
from live import feed, without_model
from roots import check_demo, fresh_root, run

SECRET = "correct-horse-battery-staple"


@pytest.fixture(scope="module")
def root():
    with fresh_root() as made:
        yield made


@pytest.fixture
def buildah(root, tmp_path):
    """With a store of its own, whose base image is the fresh root, so it needs no registry."""
    store = root.path.parent
    command = ["buildah", "--root", store / "images", "--runroot", store / "run"]
    command += ["--storage-driver", "vfs"]
    base = run(*command, "from", "--quiet", "scratch").split()[-1]
    run(*command, "add", base, root.path, "/")
    run(*command, "commit", "--rm", base, "docker.io/library/debian:12-slim")
    return command


def innermost(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [child for file in lists for child in file.read_text().split()]
    return innermost(int(children[0])) if children else pid


def test_the_image_serves_as_its_own_user_and_keeps_its_data(buildah, root):
    build = "build --format docker --isolation chroot --pull-never --tag solvane".split()
    run(*buildah, *build, ROOT)
    config = json.loads(run(*buildah, "inspect", "--type", "image", "solvane"))["Docker"]["config"]
    container = run(*buildah, "from", "--pull-never", "solvane").split()[-1]
    (folder,) = config["Volumes"]
    volume = root.path.parent / "volume"
    # As Docker does, a new volume starts as a copy of the image's folder.
    run("cp", "-a", run(*buildah, "mount", container).strip() + folder, volume)
    (volume / "token").write_text(SECRET)

    def inside(**env):
        env |= {key: value for key, value in os.environ.items() if key.startswith("OPENBLAS")}
        settings = [f"--env={key}={value}" for key, value in env.items()]
        return [
            *buildah,
            "run",
            "--isolation=chroot",
            f"-v={volume}:{folder}",
            *settings,
            container,
        ]

    start = config["Entrypoint"] + config["Cmd"]
    assert "set SOLVANE_TOKEN" in run(*inside(SOLVANE_LISTEN="0.0.0.0:0"), *start, status=1)
    run(*inside(), "sh", "-c", "! command -v gcc && test $(id -u) = 10001")
    given = [dict(SOLVANE_TOKEN=SECRET), dict(SOLVANE_TOKEN_FILE=f"{folder}/token")]
    for count, env in enumerate(given, 1):
        entry = inside(SOLVANE_LISTEN="127.0.0.1:0", **env) + start[:1]
        with Daemon(command=start[1], program=entry, listen=[]) as running:
            health = inside(SOLVANE_LISTEN=f"0.0.0.0:{running.port}")
            health += ["sh", "-c", config["Healthcheck"]["Test"][1]]
            run(*health)
            running.get("about", 401)
            running.headers = bearer(SECRET)
            running.store(without_model(feed(count))[-1])
            assert running.get("assets/T1")["readings"] == count
            # buildah kills the container at a signal, so it goes where Docker would send it.
            os.kill(innermost(running.process.pid), signal.SIGTERM)
            wait_until(lambda: "stopping" in running.log)
        assert "solvane: stopped" in running.log
        assert subprocess.run(health, capture_output=True).returncode != 0


def test_meson_installs_from_a_clone_and_needs_no_checkout(root):
    run("git", "clone", "--bare", "--no-hardlinks", ROOT, root.path / "solvane.git")
    root.sh("""apt-get install -y --no-install-recommends git
        git clone file:///solvane.git /checkout && cd /checkout
        . scripts/packages.sh && need build
        meson setup build && meson install -C build
        cd / && rm -rf /checkout /solvane.git && apt-get purge -y libjs-chart.js""")
    check_demo(*root.entry, "solvane")
    unit = (root.path / "usr/local/lib/systemd/system/solvane.service").read_text()
    assert "ExecStart=/usr/local/bin/solvane " in unit
