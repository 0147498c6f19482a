"""Models change on disk while the daemon serves."""

import shutil
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import NDJSON, Daemon, json_lines, wait_until

pytestmark = pytest.mark.threaded


@pytest.fixture
def folder(models, tmp_path):
    shutil.copytree(models / "T1", tmp_path / "m" / "T1")
    return tmp_path / "m"


@pytest.fixture
def text(models):
    return (models / "T1" / "1.json").read_text()


@pytest.fixture
def running(folder):
    with Daemon("--models", folder, "--reload-interval", 0, "--versions-loaded", 3) as daemon:
        yield daemon


def version(daemon):
    return daemon.verdict(asset="T1", wind_speed=8).get("version")


def reload_until(daemon, condition):
    daemon.process.send_signal(signal.SIGHUP)
    wait_until(condition)


def test_changes_are_noticed_with_no_signal(models, tmp_path, text):
    link = tmp_path / "link"
    with Daemon("--models", link) as daemon:
        assert version(daemon) is None
        link.symlink_to(models)
        wait_until(lambda: version(daemon) == 1)
        (tmp_path / "next" / "T1").mkdir(parents=True)
        (tmp_path / "next" / "T1" / "10.json").write_text(text)
        (tmp_path / "swap").symlink_to(tmp_path / "next")
        (tmp_path / "swap").replace(link)
        wait_until(lambda: version(daemon) == 10)
        shutil.rmtree(tmp_path / "next" / "T1")
        wait_until(lambda: version(daemon) is None)


def test_a_half_copied_version_is_shown_and_the_one_before_serves(running, folder, text):
    (folder / "T1" / "2.json").write_text(text[: len(text) // 2])
    reload_until(running, lambda: running.model("T1")["errors"])
    assert "T1/2.json: broken JSON" in running.model("T1")["errors"][0]
    wait_until(lambda: "T1/2.json: broken JSON" in running.log)
    assert version(running) == 1
    (folder / "T1" / "2.json").write_text(text)
    reload_until(running, lambda: version(running) == 2)
    assert running.model("T1")["errors"] == []
    assert running.verdict(model="T1@1", wind_speed=8)["version"] == 1


def test_a_version_broken_in_place_keeps_serving(running, folder):
    before = running.verdict(asset="T1", wind_speed=8)
    (folder / "T1" / "1.json").write_text('{"format": 1}')
    reload_until(running, lambda: running.model("T1")["errors"])
    assert running.verdict(asset="T1", wind_speed=8) == before


def test_a_folder_that_vanishes_leaves_its_models_serving(running, folder):
    shutil.rmtree(folder)
    reload_until(running, lambda: "keep serving" in running.log)
    assert version(running) == 1


def test_a_pin_holds_an_old_version(running, folder, text):
    for number in range(2, 8):
        (folder / "T1" / f"{number}.json").write_text(text)
    reload_until(running, lambda: version(running) == 7)
    assert running.model("T1")["versions"] == [7, 6, 5]
    assert "versions_loaded" in running.verdict(model="T1@2")["error"]
    (folder / "T1" / "pinned").write_text("2\n")
    reload_until(running, lambda: version(running) == 2)
    (folder / "T1" / "pinned").write_text("two")
    reload_until(running, lambda: running.model("T1")["errors"])
    assert version(running) == 2
    (folder / "T1" / "pinned").unlink()
    reload_until(running, lambda: version(running) == 7)


def test_two_models_for_one_asset_are_shown(running, folder):
    shutil.copytree(folder / "T1", folder / "Copy")
    reload_until(running, lambda: running.model("Copy"))
    assert "both list" in running.model("Copy")["errors"][0]
    assert running.verdict(asset="T1", wind_speed=8)["model"] == "T1"


def test_no_request_fails_or_mixes_versions_during_reloads(running, folder, text):
    done = threading.Event()

    def client(count):
        seen = set()
        while not done.is_set():
            reply = running.post('{"asset":"T1","wind_speed":8}\n' * count, NDJSON)
            versions = [verdict["version"] for verdict in json_lines(reply.body)]
            assert versions == versions[:1] * count
            seen.add(versions[0])
        return seen

    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(client, count) for count in (1, 300, 12000)]
        try:
            for number in range(2, 30):
                (folder / "T1" / f"{number}.json").write_text(text)
                reload_until(running, lambda: version(running) == number)
        finally:
            done.set()
    assert len(set.union(*(each.result() for each in clients))) > 5


@pytest.mark.figures
def test_memory_is_flat_over_1000_reloads(running):
    resident = []
    for count in range(1, 1001):
        running.process.send_signal(signal.SIGHUP)
        while running.log.count("reloaded") < count:
            assert running.verdict(asset="T1", wind_speed=8)["status"] == "estimate"
        resident.append(running.memory("VmRSS"))
    print([resident[count] // 1024 for count in (100, 500, 999)])
    assert resident[-1] < resident[100] + (2 << 20)
