"""Debian's Chromium, headless, through Selenium. It can reach loopback and files, and no more."""

import os

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from harness import wait_until

PLOTS = """return Object.values(Chart.instances).map((chart) => ({
    name: chart.canvas.parentNode.getAttribute("aria-label"),
    axes: Object.values(chart.options.scales).map((scale) => scale.title && scale.title.text),
    points: Object.fromEntries(chart.data.datasets.map((one) => [one.label, one.data.length])),
    labels: chart.data.datasets.map((one) => one.label),
    shapes: chart.data.datasets.map((one) => [one.pointStyle, one.rotation].join()),
    shades: chart.shades || [],
}))"""


class Browser:
    def __init__(self, downloads=None):
        options = webdriver.ChromeOptions()
        options.binary_location = "/usr/bin/chromium"
        for flag in (
            "--headless=new",
            "--disable-dev-shm-usage",
            "--disable-gpu",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--window-size=1400,1000",
            *["--no-sandbox"] * (os.geteuid() == 0),
        ):
            options.add_argument(flag)
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)

    def close(self):
        self.driver.quit()

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def open(self, daemon, link="#/"):
        self.driver.get("about:blank")
        self.driver.get(f"http://127.0.0.1:{daemon.port}/{link}")
        self.settle()

    def settle(self):
        """Until the view of the current link is drawn."""
        wait_until(lambda: self.run("return view.dataset.shows === location.hash"))

    def look(self, width, theme="light"):
        size = dict(width=width, height=900, deviceScaleFactor=1, mobile=width < 600)
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        features = [dict(name="prefers-color-scheme", value=theme)]
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", dict(features=features))

    def find(self, selector):
        return wait_until(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector))[0]

    def click(self, selector):
        element = self.find(selector)
        self.run("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()

    def text(self, selector="body"):
        script = "return [...document.querySelectorAll(arguments[0])].map((one) => one.innerText)"
        return "\n".join(self.run(script, selector)).replace("\xa0", " ")

    def sees(self, words, selector="body"):
        return wait_until(lambda: words in self.text(selector))

    def plots(self):
        return self.run(PLOTS)

    def complaints(self):
        """The console's errors and warnings since the last call."""
        log = self.driver.get_log("browser")
        return [entry["message"] for entry in log if entry["level"] in ("SEVERE", "WARNING")]
