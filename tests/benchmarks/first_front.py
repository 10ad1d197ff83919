"""From the click on the page to its first front, against the whole `optimize` of the gear by an earlier ptsopt.

python tests/benchmarks/first_front.py OLD/ptsopt    (a checkout of the earlier one, in a folder named ptsopt)
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

PTSOPT = [sys.executable, "-m", "ptsopt.studies"]
CLICK = """() => new Promise(resolve => {
  const start = performance.now();
  const seen = () => document.querySelector("#provisional circle") && resolve((performance.now() - start) / 1000);
  new MutationObserver(seen).observe(document.body, { childList: true, subtree: true });
  document.querySelector("#optimize").click();
})"""


def earlier_seconds(checkout, folder):
    start, env = time.perf_counter(), os.environ | {"PYTHONPATH": str(checkout.resolve().parent)}
    subprocess.run([*PTSOPT, "optimize", "--example", "gear"], cwd=folder, env=env, check=True, capture_output=True)
    return time.perf_counter() - start


def page_seconds(browser, folder):
    """The first click on a server that has just started, after a user's first look at the form."""
    with subprocess.Popen([*PTSOPT, "app", "--no-browser"], cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            page = browser.new_page()
            page.goto(server.stdout.readline().strip())
            page.click("#examples .tile:has(span:text-is('gear'))")
            page.wait_for_timeout(3000)
            seconds = page.evaluate(CLICK)
            page.close()
            return seconds
        finally:
            server.terminate()


if __name__ == "__main__":
    ratios = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(3):
            with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
                theirs, ours = earlier_seconds(Path(sys.argv[1]), one), page_seconds(browser, other)
            ratios.append(ours / theirs)
            print(f"first front {ours:.2f} s, the earlier optimize {theirs:.1f} s", flush=True)
    print(f"median ratio {statistics.median(ratios):.3f}")
