"""Time the page of a simulated ten-year plant in headless Chromium, which must be on PATH.

python benchmarks/plant_page.py
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from sunledger.cli import main as sunledger
from sunledger.simulator import fleet, write_plant

REPEATS = 5
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def visit(browser: Browser, path: Path) -> tuple[float, float]:
    """Seconds until the first chart is drawn, and from a click on a day until its charts are."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("figure[data-drawn]", state="attached")
    opened = time.perf_counter() - start

    day = page.locator("[data-date$='-06-15']")
    day.scroll_into_view_if_needed()
    page.wait_for_timeout(1000)  # for the charts that have come into view
    start = time.perf_counter()
    day.dispatch_event("click")
    page.wait_for_function("document.querySelectorAll('.day figure[data-drawn]').length == 3")
    clicked = time.perf_counter() - start
    page.close()
    return opened, clicked


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        ((plant, scenario),) = fleet(1, years=10).items()
        write_plant(Path(folder), plant, scenario)
        if sunledger(["run", "-w", folder]):
            raise SystemExit(1)
        path = Path(folder).resolve() / "reports" / plant / "index.html"
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=[*QUIET, "--no-first-run"]
        )
        opened, clicked = zip(*(visit(browser, path) for _ in range(REPEATS)), strict=True)
        browser.close()
        print(f"page: {path.stat().st_size / 1e6:.2f} MB")
    for name, seconds in (("open, to the first chart", opened), ("click, to the day's charts", clicked)):
        print(f"{name}: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s of {REPEATS}")


if __name__ == "__main__":
    main()
