"""How soon the dashboard draws, in headless Chromium. It runs under Debian's Python."""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import servers
from browser import Browser
from fleet import ASSETS, Client, Fleet
from report import data_file, judged, race, solvane

ROUNDS = 9
YEAR = "#/assets/year?days=all"

# From the start of the navigation to the frame after the view is drawn, by the page's own clock.
WATCH = """window.drawn = new Promise((resolve) => new MutationObserver(() => {
    if (document.querySelector("[data-shows]"))
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() / 1000)));
}).observe(document, {subtree: true, attributeFilter: ["data-shows"]}))"""

# The plain way to the same two plots: every reading, by pages, into the same Chart.js.
UNTHINNED = """return (async () => {
    const start = performance.now(), rows = [];
    for (let next = ""; next !== null; ) {
        const reply = await fetch(`api/v1/assets/year/readings?limit=10000&cursor=${next}`);
        const page = await reply.json();
        rows.push(...page.items);
        next = page.next;
    }
    const overTime = (key) => ({data: rows.map((row) => ({x: Date.parse(row.time), y: row[key]}))});
    for (const [type, datasets] of [
        ["scatter", [{data: rows.map((row) => ({x: row.wind_speed, y: row.power}))}]],
        ["line", ["power", "expected"].map((key) => ({...overTime(key), pointRadius: 0}))],
    ]) {
        const options = {animation: false, parsing: false, scales: {x: {type: "linear"}}};
        const canvas = document.body.appendChild(document.createElement("canvas"));
        new Chart(canvas, {type, data: {datasets}, options});
    }
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return (performance.now() - start) / 1000;
})()"""


def seconds_to_draw(page: Any, url: str) -> float:
    page.driver.get("about:blank")
    time.sleep(0.3)
    page.driver.get(url)
    return float(page.run("return window.drawn"))


def within(title: str, times: list[float], most: float) -> bool:
    median = statistics.median(times)
    spread = f"({min(times):.2f} to {max(times):.2f})"
    print(f"  {title:44} {median:7.3f} s {spread:16} {judged(median < most, f'{most:g} s')}")
    return median < most


def measure_year(page: Any, folder: Path) -> bool:
    source, times = data_file("wind/turkey-2018.csv"), []
    solvane("fit", source, "--asset", "year", "--models", folder / "one")
    with servers.solvane(folder / "one", folder / "one-state") as server:
        root = f"http://127.0.0.1:{server.port}/"
        solvane("push", source, "--asset", "year", "--url", root)

        def ours() -> float:
            times.append(seconds_to_draw(page, root + YEAR))
            return times[-1]

        def unthinned() -> float:
            seconds_to_draw(page, root + "#/models")
            return float(page.run(UNTHINNED))

        print("\nThe Turkish year: the whole view, then two plots of every reading")
        race("From opening the link", ours, unthinned, ROUNDS, 0)
        first_visits = []
        for _ in range(ROUNDS):
            page.driver.execute_cdp_cmd("Network.clearBrowserCache", {})
            first_visits.append(seconds_to_draw(page, root + YEAR))
        print(f"  {'On a first visit, for comparison':44} {statistics.median(first_visits):7.3f} s")
    return within("A year of one turbine", times, 1)


def measure_fleet(page: Any, folder: Path) -> bool:
    fleet = Fleet(folder)
    with servers.solvane(fleet.models) as server:
        for first in range(0, 288, 48):
            Client(server).ask("readings", fleet.body(range(ASSETS), range(first, first + 48)))
        times = [seconds_to_draw(page, f"http://127.0.0.1:{server.port}/") for _ in range(ROUNDS)]
    return within(f"The fleet of {ASSETS} turbines", times, 5)


def main() -> bool:
    page = Browser()
    try:
        page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": WATCH})
        with tempfile.TemporaryDirectory() as folder:
            return measure_year(page, Path(folder)) & measure_fleet(page, Path(folder))
    finally:
        page.close()


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
