"""The dashboard, in headless Chromium. Each test also fails on any complaint in the console."""

import csv
import json
from urllib.parse import quote

import pytest
from access import bearer, make_token
from harness import Daemon, as_csv, solvane, stamp, wait_until
from live import feed, recent, spoil, troubled, without_model
from selenium.webdriver import ActionChains, Keys
from simulation import START, train, turbine
from stations import station

pytestmark = pytest.mark.browser
MARKUP = "<img src=x onerror=alert(1)>"
OVERFLOW = "return document.documentElement.scrollWidth - document.documentElement.clientWidth"
IMAGES = "return document.querySelectorAll('main img, dialog img').length"


def plot_of(page, words):
    (found,) = [plot for plot in page.plots() if words in plot["name"]]
    return found


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def test_a_pushed_stop_appears_with_no_reload_and_is_acknowledged_by_keyboard(page, live):
    rows = spoil(recent(20), 16, None, power=0)
    live.store(rows[:16])
    page.open(live)
    page.sees("No asset needs attention")
    page.run("window.isSamePage = true")
    live.store(rows[16:])
    page.sees("1 of 1 asset needs attention")
    assert "Stop" in page.text(".alarms") and page.run("return window.isSamePage")
    for _ in range(20):
        press(page, Keys.TAB)
        if page.run("return document.activeElement.textContent") == "Acknowledge":
            break
    press(page, Keys.ENTER)
    page.find("dialog input")
    press(page, "Crew sent", Keys.ENTER)
    page.sees("Crew sent", ".alarms")
    assert live.items("alarms")[0]["acknowledged"]["note"] == "Crew sent"
    assert "Crew sent" in page.run("return document.activeElement.closest('td').textContent")


def test_the_fleets_figures_leave_out_bad_meters_and_old_histories(page, live):
    stopped = spoil(spoil(recent(9, "Stopped"), 2, None, power=0), 8, None, power=-9999)
    sound = recent(9, "Sound", power=700, wind_speed=8.3)[-1:]
    live.store(stopped + spoil(recent(9, "Spike"), 8, None, power=99999) + sound + feed(9, "Old"))
    page.open(live)
    assert page.text(".tile .value").splitlines()[:2] == ["700 kW", "0 kW"]
    assert "999" not in page.text(".versus, .tile") and "bad power" in page.text("[data-key=Spike]")
    assert "Not current" in page.text("[data-key=Old]")


def test_an_empty_daemon_shows_a_command_that_works_and_then_the_fleet(page, live):
    page.open(live)
    page.sees("No readings yet")
    command = page.text("pre")
    assert f"127.0.0.1:{live.port}/api/v1/readings" in command and "solvane push" in command
    sample = command.split("-d '")[1].split("}'")[0].replace("'$(date +%s)'", str(START)) + "}"
    live.store(sample)
    page.sees("Assets, worst first")
    live.store(without_model(feed(6 * 45, "New")))
    page.sees("45 of 180 hours")


def test_a_file_of_readings_may_be_dropped_on_an_empty_daemon(page, live, tmp_path):
    (tmp_path / "North 1.csv").write_text("time,wind_speed,power\n2024-03-01T10:00:00Z,8,600\n")
    page.open(live)
    page.find("input[type=file]").send_keys(str(tmp_path / "North 1.csv"))
    page.sees("North 1", "td.name")


def test_a_csv_becomes_a_serving_model_once_its_question_is_answered(page, tmp_path):
    rows = [{key: row[key] for key in row if key != "asset"} for row in turbine(30)]
    text = as_csv(spoil(rows, 900, 1000, power=0)).replace(",power", ",Output")
    (tmp_path / "Hill.csv").write_text(text)
    with Daemon("--models", tmp_path / "models") as daemon:
        page.open(daemon, "#/models")
        page.find("input[name=flags]").send_keys("--column power=Outpt")
        page.find("input[type=file]").send_keys(str(tmp_path / "Hill.csv"))
        page.sees('no column is headed "Outpt"', ".failure")
        assert "400" in page.complaints()[0]
        page.find("input[name=flags]").clear()
        page.find("input[name=flags]").send_keys('--column "power=Output" --family=bins')
        page.click(".failure button")
        page.sees("Serving: Hill, version 1")
        picture = plot_of(page, "cleaning")["points"]
        assert picture["Normal"] > 1000 and 50 < picture["Stop"] <= 100
        assert daemon.verdict(asset="Hill", wind_speed=11, power=0)["cause"] == "stop"


def test_versions_are_overlaid_rolled_back_and_activated(page, tmp_path):
    for family in ("bins", "logistic4"):
        train(tmp_path, turbine(10), "--family", family)
    with Daemon("--models", tmp_path) as daemon:
        page.open(daemon, "#/models/T1")
        assert {"Version 1", "Version 2"} < set(plot_of(page, "curves")["points"])
        assert f"{daemon.model('T1')['training']['holdout_rmse']:.1f} kW" in page.text("table")
        for button, version in (("Roll back: version 1", 1), ("Activate: version 2", 2)):
            page.click(f"[aria-label='{button}']")
            page.sees("Serving", f"tr[data-key='{version}']")
            assert daemon.verdict(asset="T1", wind_speed=8)["version"] == version


def test_alarms_are_filtered_exported_and_found_in_the_plot(page, live, downloads):
    live.store(troubled() + troubled("=cmd|x", seed=2))
    page.open(live, "#/alarms")
    page.click("select[name=cause] option[value=stop]")
    wait_until(lambda: "Curtailment" not in page.text(".alarms"))
    assert page.run("return location.hash") == "#/alarms?cause=stop"
    page.click(".heading button")
    wait_until((downloads / "alarms.csv").exists)
    rows = list(csv.DictReader((downloads / "alarms.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == [one["id"] for one in live.items("alarms?cause=stop")]
    assert {row["asset"] for row in rows} == {"T1", "'=cmd|x"}

    page.open(live, "#/alarms?asset=T1&cause=curtailment")
    page.click("td.when a")
    page.settle()
    (shade,) = plot_of(page, "over time")["shades"]
    assert shade["isChosen"] and shade["end"] == START + 600 * 329


def test_a_turbine_has_every_plot_with_units_and_a_date_range(page, live):
    live.store(spoil(troubled(), 0, None, wind_direction=90))
    page.open(live, "#/assets/T1?days=all")
    assert len(page.plots()) == 5
    titles = [title for plot in page.plots() for title in plot["axes"] if title not in (None, "")]
    assert len(titles) == 8 and all("(" in title or title == "Day" for title in titles)
    curve = plot_of(page, "against")
    causes = ["Stop", "Curtailment", "Underperformance", "Sensor fault"]
    shapes = dict(zip(curve["labels"], curve["shapes"]))
    assert len({shapes[name] for name in ["Normal", *causes]}) == 5
    assert curve["points"]["Stop"] == 17 and curve["points"]["95% band"] > 20
    assert plot_of(page, "direction")["name"].endswith("The commonest is E.")
    for name in ("to", "from"):
        script = (
            "arguments[0].value = '2023-11-16'; arguments[0].dispatchEvent(new Event('change'))"
        )
        page.run(script, page.find(f"input[name={name}]"))
        wait_until(lambda: f"{name}=" in page.run("return location.hash"))
        page.settle()
    assert plot_of(page, "over time")["points"]["Actual"] == 144
    page.run(script.replace("11-16", "01-16"), page.find("input[name=to]"))
    assert "to=2023-11-16" in page.run("return location.hash")


def test_a_station_has_its_sunshine_and_its_fraction(page, live):
    live.store([row | dict(model="general") for row in station(5)])
    page.open(live, "#/assets/S1")
    lines = plot_of(page, "irradiance over time")["points"]
    assert [lines[name] for name in ("Global", "Diffuse", "Direct normal")] == [120] * 3
    assert plot_of(page, "Clearness")["points"]["Normal"] > 40


def test_names_and_notes_stay_text_in_every_view_on_a_phone_too(page, tmp_path):
    name = MARKUP + " a/b?#%+"
    solvane("fit", "-", "--asset", name, "--models", tmp_path, stdin=as_csv(turbine(10)))
    with Daemon("--models", tmp_path) as daemon:
        daemon.store(without_model(spoil(feed(30, name), 20, None, power=0)))
        daemon.api("POST", "events", dict(asset=name, start=stamp(START), code=MARKUP))
        daemon.api("POST", f"alarms/{daemon.items('alarms')[0]['id']}/ack", dict(note=MARKUP))
        model = daemon.get("assets/" + quote(name, ""))["model"]
        page.look(360, "dark")
        page.open(daemon)
        page.click("td.name a")
        page.sees(name, "h1")
        links = [
            "#/",
            "#/alarms",
            page.run("return location.hash"),
            "#/models",
            f"#/models/{model}",
        ]
        for link, times in zip(links, (4, 3, 3, 1, 1)):
            page.open(daemon, link)
            assert page.run("return view.textContent").count(MARKUP) >= times
            assert (page.run(IMAGES), page.run(OVERFLOW)) == (0, 0)
        assert page.run("return getComputedStyle(document.body).colorScheme") == "dark"


def test_the_policy_stops_inline_code_and_other_hosts(page, live):
    page.open(live)
    sources = page.run("return performance.getEntriesByType('resource').map((one) => one.name)")
    assert len(sources) > 10 and all(f"127.0.0.1:{live.port}/" in name for name in sources)
    page.run("""const style = document.createElement("style");
        style.textContent = "body { display: none }";
        document.head.append(style);
        try { view.innerHTML = "<b>"; } catch (refused) { window.wasRefused = true; }""")
    assert page.run("return window.wasRefused") and "No readings yet" in page.text()
    assert any("Content Security Policy" in message for message in page.complaints())


def test_a_dropped_connection_is_said_and_mends_itself(page, farm, tmp_path):
    flags = ["--models", farm, "--state", tmp_path]
    with Daemon(*flags) as daemon:
        daemon.store(recent(5))
        page.open(daemon)
    page.sees("The connection to the daemon is lost")
    assert "T1" in page.text("td.name") and page.text("#connection") == "Offline"
    with Daemon(*flags, listen=("--listen", f"127.0.0.1:{daemon.port}")) as daemon:
        daemon.store(recent(5, "T2"))
        page.sees("T2", "td.name")
        assert page.text("#connection") == "Live" and "lost" not in page.text("#banners")
        assert all("ERR_" in message or "503" in message for message in page.complaints())
        page.driver.get("about:blank")


def test_a_large_fleet_shows_its_worst_and_can_be_searched(page, live):
    fleet = [feed(5, f"T{number:04}") for number in range(1100)]
    spoil(fleet[1077], 1, None, power=0)
    live.store(json.dumps([row for rows in fleet for row in rows]))
    page.open(live)
    names = page.text("section[data-key^=Assets] td.name").split()
    assert "1 of 1,100 assets" in page.text("h1") and (names[0], len(names)) == ("T1077", 50)
    page.find("input[type=search]").send_keys("t099")
    wait_until(lambda: len(page.text("section[data-key^=Assets] td.name").split()) == 10)
    assert page.run("return document.activeElement.value") == "t099"


def test_times_are_the_plants(page, farm):
    for zone, shown in (("Asia/Kolkata", "15 Nov 2023, 03:50"), ("UTC-3", "14 Nov 2023, 19:20")):
        with Daemon("--models", farm, "--timezone", zone) as daemon:
            daemon.store(feed(1))
            page.open(daemon, "#/assets/T1")
            assert f"Last reading {shown}" in page.text()
            page.driver.get("about:blank")


def test_signing_in_opens_the_views_the_stream_and_the_files(page, farm, tmp_path, downloads):
    token, rows = make_token(tmp_path, "night-shift", "admin"), spoil(recent(20), 16, None, power=0)
    with Daemon("--models", farm, "--state", tmp_path) as running:
        running.headers = bearer(token)
        page.look(390)
        page.open(running)
        page.find("[name=token]").send_keys("wrong", Keys.ENTER)
        page.sees("unknown or revoked")
        page.find("[name=token]").clear()
        page.find("[name=token]").send_keys(token, Keys.ENTER)
        page.sees("Authorization: Bearer $SOLVANE_TOKEN")
        assert page.run(OVERFLOW) == 0
        page.look(1400)
        (tmp_path / "T1.csv").write_text(as_csv(rows))
        page.find("input[type=file]").send_keys(str(tmp_path / "T1.csv"))
        page.click(".response button")
        page.find("dialog input").send_keys(Keys.ENTER)
        page.sees("Acknowledged by night-shift")
        assert (
            'route="/api/v1/stream",code="401"'
            not in running.request("GET", "/metrics").body.decode()
        )
        page.run("location.hash = '#/models/T1'; location.reload()")
        page.click("[aria-label='Download version 1']")
        wait_until((downloads / "T1-1.json").exists)
        assert json.loads((downloads / "T1-1.json").read_text())["assets"] == ["T1"]
        solvane("token", "revoke", "night-shift", "--state", tmp_path)
        page.sees("unknown or revoked")
        assert "T1" not in page.text() and page.run("return sessionStorage.length") == 0
        assert all("401" in text or "ERR_INCOMPLETE" in text for text in page.complaints())
