"""Times the atlas of 5 loops in Chromium, against that of 3 loops as the baseline."""

import shutil
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from catalogue import Catalogue, write_atlas


def seconds(browser, address, name):
    """Each step lasts until its first picture is there. The best of five fresh pages."""
    best = {}
    for _ in range(5):
        page = browser.new_page()
        steps = {
            "open": (page.goto, [address], "#cards svg"),
            "filter": (page.check, ["[name=nonseparable]"], "#cards svg"),
            "search": (page.fill, ["[name=search]", name], "#cards svg"),
            "view": (page.click, ["#cards a"], "figure svg"),
        }
        for step, (act, arguments, result) in steps.items():
            start = time.perf_counter()
            act(*arguments)
            page.wait_for_selector(result)
            best[step] = min(best.get(step, float("inf")), time.perf_counter() - start)
        page.close()
    return best


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Catalogue(":memory:") as catalogue,
        sync_playwright() as driver,
    ):
        catalogue.build(5)
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        times = {}
        for loops in 3, 5:
            start = time.perf_counter()
            page = write_atlas(catalogue, Path(folder, str(loops)), loops)
            spent = time.perf_counter() - start
            size = sum(path.stat().st_size for path in page.parent.rglob("*.*"))
            print(f"{loops} loops: written in {spent:.0f} s, {size / 1e6:.1f} MB")
            largest = max(catalogue.topologies(loops), key=lambda t: t.spanning_trees)
            times[loops] = seconds(browser, page.as_uri(), largest.name)
    for step, small in times[3].items():
        large = times[5][step]
        print(f"{step:<8}{small:.2f} s at 3 loops, {large:.2f} s at 5: {large / small:.1f} times")


if __name__ == "__main__":
    main()
