"""From a click to the painted result, in JupyterLab: `python benchmarks/clicks.py`.

It needs the extra `test` and Chromium.
"""

import runpy
import statistics
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

DRIVER = runpy.run_path(str(Path(__file__).resolve().parent.parent / "tests/driver.py"))
YARD = "ga.random_layout(synthetic.batch(Yard(10, 10)))"
STOPWATCH = """view => {
  window.delays = [];
  let pressed = null;
  document.addEventListener("pointerup", () => (pressed = performance.now()), true);
  new MutationObserver((changes) => {
    if (pressed === null || changes.every((c) => c.target.closest?.(".cursor") ||
        [...c.addedNodes, ...c.removedNodes].some((node) => node.matches?.(".cursor")))) return;
    const since = pressed;
    pressed = null;
    requestAnimationFrame(() => setTimeout(() => window.delays.push(performance.now() - since)));
  }).observe(view, { subtree: true, childList: true, attributes: true, characterData: true });
}"""


def measure(lab: Any, code: str, button: str | None) -> None:
    output = lab.run(code)
    output.locator("svg.yard").first.wait_for()
    output.locator(".stockyard-view").evaluate(STOPWATCH)
    for turn in range(30):
        if button:
            output.get_by_role("button", name=button).click()
        else:
            output.locator(f'.tile[data-cell="{turn % 9 + 1},{turn * 3 % 7 + 1}"]').click()
        lab.page.wait_for_timeout(400)  # Polling at once would slow the page.
        lab.page.wait_for_function(f"window.delays.length > {turn}")
    delays = lab.page.evaluate("window.delays")
    print(f"{code.split('(')[0]} median {statistics.median(delays):.0f}, most {max(delays):.0f} ms")


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        sync_playwright() as playwright,
        DRIVER["open_lab"](DRIVER["launch"](playwright), Path(folder)) as lab,
    ):
        measure(lab, f"CostExplorer({YARD})", None)
        measure(lab, f"BeatTheGA({YARD})", None)
        measure(lab, f"Playback({YARD})", "Next obstacle")
        measure(lab, f"GAStepper({YARD}.problem)", "Next step")
