"""Size and speed of the HTML report: python benchmarks/report.py

Solves generated shops with `qqd`, whose archive is the largest, writes each report and works it in headless Chromium.
Needs Playwright, and `chromium` on PATH. Writing and plotting are in CPU time, the rest by the wall clock.
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import fjspt
from fjspt.report import write_plot, write_report

SHOPS = ((100, 8, 80_000), (1_000, 20, 20_000), (10_000, 50, 1_000))  # jobs, machines, evaluations
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

# Milliseconds from a click until the frame that follows its drawing.
CLICK = """async (id) => {
  const frame = () => new Promise(requestAnimationFrame);
  await frame();
  const start = performance.now();
  document.getElementById(id).click();
  await frame();
  await frame();
  return performance.now() - start;
}"""


def seconds(action, *arguments, clock=time.process_time) -> float:
    start = clock()
    action(*arguments)
    return clock() - start


def in_browser(browser: Browser, path: Path) -> tuple[int, float, float]:
    """How many schedules the page holds, the seconds to open it, and the median milliseconds of a zoom."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    opening = seconds(
        lambda: (page.goto(path.as_uri()), page.wait_for_selector("body[data-schedule]")), clock=time.monotonic
    )
    page.locator("#gantt").scroll_into_view_if_needed()
    zooms = [page.evaluate(CLICK, button) for button in ["zoom-in", "zoom-in", "zoom-out", "zoom-out"] * 5]
    held = page.locator("#view option").count()
    page.close()
    return held, opening, statistics.median(zooms)


def main() -> None:
    print("| operations | machines | archive | schedules held | size | writing | opening | one zoom | Gantt PNG |")
    print("|---:" * 9 + "|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        path = Path(folder) / "report.html"
        for jobs, machines, evaluations in SHOPS:
            shop = fjspt.generate(jobs, machines)
            result = fjspt.solve(shop, method="qqd", evaluations=evaluations)
            writing = seconds(write_report, shop, result, path)
            plotting = seconds(write_plot, shop, result, path.with_suffix(".png"))
            held, opening, zoom = in_browser(browser, path)
            print(
                f"| {shop.num_operations:,} | {machines} | {len(result.archive):,} | {held} "
                f"| {path.stat().st_size / 1e6:.1f} MB | {writing:.1f} s | {opening:.1f} s | {zoom:.0f} ms "
                f"| {plotting:.1f} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
