"""From a click to the painted result, in JupyterLab: `python benchmarks/clicks.py`.

It needs Chromium and the extras `test` and `benchmark`. Each widget is put at the top of chapter 2,
because a long notebook is slower than an empty one. Playwright only sets the page up: it relays
every message from the kernel, which slows the page, so a bare DevTools connection drives the mouse.
"""

import json
import runpy
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import Any

import nbformat
import psutil
import websocket
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
DRIVER = runpy.run_path(str(ROOT / "tests/driver.py"))
YARD = "ga.random_layout(synthetic.batch(Yard(10, 10)))"
CELLS = [f"{turn % 9 + 1},{turn * 3 % 7 + 1}" for turn in range(20)]
# The least that JupyterLab takes for any click: a plain button that changes a label.
FLOOR = """import ipywidgets as w
button, label = w.Button(description="Count"), w.Label("0").add_class("stockyard-view")
button.on_click(lambda _: setattr(label, "value", str(int(label.value) + 1)))
w.VBox([button, label]).add_class("stockyard")"""
# What to click, in order: a cell, or the text of a control.
WIDGETS = {
    FLOOR: ["Count"] * 40,
    f"CostExplorer({YARD})": CELLS + ["departure", "arrival"] * 10,
    f"Playback({YARD})": ["Next obstacle", "Forward", "Forward", "Back"] * 10,
    f"BeatTheGA({YARD})": CELLS + ["north", "Undo", "east", "Reset"] * 4 + ["Let the GA try"],
    f"GAStepper({YARD}.problem)": ["Next step"] * 20
    + ["Back"] * 10
    + ["Next generation", "Run", "Stop", "Restart"] * 5,
}
# Seconds from reaching the target to pressing, and from pressing to letting go.
PACES = {"aimed": (0.1, 0.08), "instant": (0, 0)}
AIM = """(target) => {
  const panel = document.querySelector(".stockyard"), view = panel.querySelector(".stockyard-view");
  const node = view.querySelector(`[data-cell="${target}"]`) ??
    [...panel.querySelectorAll("button, label")].find((n) => n.textContent.trim() === target);
  const before = view.textContent;
  // A run redraws all the time, so Stop has worked only when the page says so.
  const shown = () =>
    target === "Stop" ? view.textContent.includes("paused") : view.textContent !== before;
  window.delay = new Promise((done) => {
    let released;
    addEventListener("pointerup", (e) => (released = e.timeStamp), { capture: true, once: true });
    const watcher = new MutationObserver(() => {
      if (!shown()) return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => done(performance.now() - released)));
    });
    watcher.observe(view, { subtree: true, childList: true, characterData: true });
  });
  const box = node.getBoundingClientRect();
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}"""


def delays(address: str, targets: list[str], pace: tuple[float, float]) -> Iterator[float]:
    """Milliseconds from the release of the mouse button to the frame that shows the result."""
    with closing(websocket.create_connection(address, 30, suppress_origin=True)) as page:

        def call(method: str, **params: Any) -> Any:
            page.send(json.dumps({"id": 1, "method": method, "params": params}))
            return json.loads(page.recv())["result"]

        def evaluate(code: str) -> Any:
            reply = call("Runtime.evaluate", expression=code, awaitPromise=True, returnByValue=True)
            return reply["result"]["value"]

        for target in targets:
            point = evaluate(f"({AIM})({json.dumps(target)})")
            for kind, pause in zip(("Moved", "Pressed", "Released"), (*pace, 0), strict=True):
                button = {} if kind == "Moved" else {"button": "left", "clickCount": 1}
                call("Input.dispatchMouseEvent", type=f"mouse{kind}", **point, **button)
                time.sleep(pause)
            yield evaluate("window.delay")
            time.sleep(0.3)


def show(endpoint: str, address: str, code: str) -> str:
    """Put a widget on the page, and return the page's DevTools address."""
    with sync_playwright() as playwright:
        context = playwright.chromium.connect_over_cdp(endpoint).contexts[0]
        page = context.new_page()
        DRIVER["Lab"](page, address).run(code).locator(".stockyard-view").wait_for()
        for other in context.pages[:-1]:
            other.close()
        target = context.new_cdp_session(page).send("Target.getTargetInfo")["targetInfo"]
        return f"{endpoint.replace('http', 'ws')}/devtools/page/{target['targetId']}"


def measure(code: str, targets: list[str], pace: tuple[float, float]) -> tuple[list[float], float]:
    """The delays, and the share of busy CPU time that a virtual machine's host took meanwhile."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        DRIVER["jupyterlab"](Path(folder)) as address,
        DRIVER["detachable_chromium"](Path(folder)) as endpoint,
    ):
        notebook = nbformat.read(Path(folder, "trial.ipynb"), 4)
        notebook.cells += nbformat.read(ROOT / "notebooks/02-genetic-algorithm.ipynb", 4).cells
        nbformat.write(notebook, Path(folder, "trial.ipynb"))
        page = show(endpoint, address, code)
        time.sleep(8)  # JupyterLab is still busy with loading.
        psutil.cpu_times_percent()
        times = list(delays(page, targets, pace))
        cpu = psutil.cpu_times_percent()
        return times, getattr(cpu, "steal", 0) / (100 - cpu.idle)


if __name__ == "__main__":
    for (code, targets), (pace, pauses) in product(WIDGETS.items(), PACES.items()):
        times, stolen = measure(code, targets, pauses)
        slowest, target = max(zip(times, targets, strict=True))
        print(
            f"{'A plain button' if code == FLOOR else code.split('(')[0]}, {pace}: "
            f"median {statistics.median(times):.0f} ms, slowest {slowest:.0f} ms ({target}), "
            f"{sum(t <= 100 for t in times)} of {len(times)} within 100 ms, "
            f"{stolen:.0%} of the CPU stolen",
            flush=True,
        )
