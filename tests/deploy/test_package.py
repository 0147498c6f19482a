"""The Debian package's life in a fresh root, and `meson install` in another."""

import re
import shutil

import pytest
from access import bearer
from harness import ROOT, Daemon, solvane
from live import feed, without_model
from roots import ENVIRONMENT, check_demo, fresh_root, run

AS_SERVICE = "setpriv --reuid solvane --regid solvane --clear-groups".split()


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run(ROOT / "scripts" / "package", folder)
    (file,) = folder.glob("*.deb")
    return file


def service(root):
    """What the unit would start, as its user."""
    unit = (root.path / "lib/systemd/system/solvane.service").read_text()
    program, _, *flags = re.search(r"^ExecStart=(.*)", unit, re.M)[1].split()
    entry = [*root.entry, *AS_SERVICE, "env", "-u", "SOLVANE_STATE", program]
    return Daemon(*flags, program=entry, env=ENVIRONMENT)


def test_the_package_is_in_order(package):
    run("lintian", "--fail-on", "error", "--suppress-tags", "bogus-mail-host", package)
    assert solvane("--version").stdout.split()[1] in package.name
    listing = run("dpkg-deb", "--contents", package)
    commands = re.findall(r"^  (\w+) ", solvane("--help").stdout, re.M)
    wanted = [f"man1/solvane-{command}.1.gz" for command in commands]
    wanted += ["man1/solvane.1.gz", "man5/solvane.conf.5.gz", "completions/solvane"]
    assert len(commands) > 10 and [name for name in wanted if name not in listing] == []


def test_it_installs_and_only_a_purge_deletes_data(package):
    with fresh_root() as root:
        shutil.copy(package, root.path / "solvane.deb")
        install = "apt-get install -y --no-install-recommends /solvane.deb"
        root.sh(install)
        check_demo(*root.entry, *AS_SERVICE, "solvane")
        token = root.sh("solvane token create gateway --role ingest 2>/dev/null").strip()
        root.sh("echo 'timezone = Europe/Lisbon' >> /etc/solvane/solvane.conf")
        for count, step in enumerate(
            [install + " --reinstall", "apt-get remove -y solvane && " + install, "true"], 1
        ):
            with service(root) as running:
                running.get("about", 401)
                running.headers = bearer(token)
                running.store(without_model(feed(count))[-1])
                assert running.get("assets/T1")["readings"] == count
                assert running.get("about")["timezone"] == "Europe/Lisbon"
            root.sh(step)
        root.sh("solvane backup /copy.db && apt-get purge -y solvane")
        root.sh("test ! -e /var/lib/solvane && test ! -e /etc/solvane && test -s /copy.db")
