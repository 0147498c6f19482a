import os

import pytest
from harness import DATA, Daemon, as_csv, simulated_readings, solvane
from simulation import train, turbine


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        message = f"the public data is not in {DATA}; set SOLVANE_TEST_DATA"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(message)
    return DATA


@pytest.fixture(scope="session")
def models(tmp_path_factory):
    """Simulated turbines. T1 is the default model; `calm` never reached rated power."""
    folder = tmp_path_factory.mktemp("models")
    for flags, readings in (
        ([], simulated_readings(3000)),
        (["--family", "bins", "--cut-out", 25], simulated_readings(3000, "storm")),
        (["--family", "tsk"], simulated_readings(1500, "calm", top_speed=8)),
    ):
        solvane("fit", "-", "--models", folder, *flags, stdin=as_csv(readings))
    return folder


@pytest.fixture(scope="session")
def daemon(models):
    with Daemon("--models", models, "--threads", 3) as running:
        yield running


@pytest.fixture(scope="session")
def farm(tmp_path_factory):
    """T1 alone, trained on simulated weather that lasts."""
    folder = tmp_path_factory.mktemp("farm")
    train(folder, turbine(60), "--family", "spline")
    return folder


@pytest.fixture
def live(farm):
    """A daemon that has stored nothing yet."""
    with Daemon("--models", farm) as running:
        yield running


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="session")
def chromium(downloads):
    from browser import Browser  # the interop tests' Python has no Selenium

    browser = Browser(downloads)
    yield browser
    browser.close()


@pytest.fixture
def page(chromium):
    chromium.look(1400)
    yield chromium
    chromium.driver.get("about:blank")
    # A test's daemon may stop before its page does.
    gone = ("ERR_CONNECTION", "ERR_EMPTY_RESPONSE", "ERR_INCOMPLETE", "status of 503")
    assert [text for text in chromium.complaints() if not any(sign in text for sign in gone)] == []


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter:
        passed, failed, broken, skipped = (
            len(reporter.stats.get(key, [])) for key in ("passed", "failed", "error", "skipped")
        )
        print(f"{passed} passed, {failed + broken} failed" + f", {skipped} skipped" * bool(skipped))
