"""From a click to the painted result, in JupyterLab: `python benchmarks/clicks.py`.

It needs the extra `test` and Chromium. The page clicks and times itself while Playwright is
disconnected, because Playwright relays every message from the kernel and so slows the page.
"""

import runpy
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

DRIVER = runpy.run_path(str(Path(__file__).resolve().parent.parent / "tests/driver.py"))
YARD = "ga.random_layout(synthetic.batch(Yard(10, 10)))"
WIDGETS = {
    f"CostExplorer({YARD})": None,
    f"BeatTheGA({YARD})": None,
    f"Playback({YARD})": "Next obstacle",
    f"GAStepper({YARD}.problem)": "Next step",
}
CLICKER = """(view, label) => {
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const content = () => view.querySelector("[role=status]").textContent +
    [...view.querySelectorAll("figcaption")].map((node) => node.textContent);
  function click(turn) {
    const buttons = [...document.querySelectorAll(".stockyard button")];
    if (label) return buttons.find((button) => button.textContent === label).click();
    const tile = view.querySelector(`[data-cell="${(turn % 9) + 1},${((turn * 3) % 7) + 1}"]`);
    const box = tile.getBoundingClientRect();
    const at = { clientX: box.x + 9, clientY: box.y + 9, bubbles: true, pointerId: 1 };
    for (const type of ["pointerdown", "pointerup"]) tile.dispatchEvent(new PointerEvent(type, at));
  }
  window.delays = (async () => {
    const delays = [];
    await pause(2000);
    for (let turn = 0; turn < 20; turn++) {
      const before = content();
      const changed = new Promise((done) => {
        const watcher = new MutationObserver(() => content() === before || done(watcher));
        watcher.observe(view, { subtree: true, childList: true, characterData: true });
      });
      const began = performance.now();
      click(turn);
      (await changed).disconnect();
      await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
      delays.push(performance.now() - began);
      await pause(300);
    }
    return delays;
  })();
}"""

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        sync_playwright() as playwright,
        DRIVER["jupyterlab"](Path(folder)) as address,
        DRIVER["detachable_chromium"](Path(folder)) as endpoint,
    ):
        browser, lab = playwright.chromium.connect_over_cdp(endpoint), None
        for code, button in WIDGETS.items():
            page = browser.contexts[0].pages[0]
            lab = lab or DRIVER["Lab"](page, address)
            lab.page = page
            lab.run(code).locator(".stockyard-view").evaluate(CLICKER, button)
            browser.close()
            time.sleep(13)
            browser = playwright.chromium.connect_over_cdp(endpoint)
            delays = browser.contexts[0].pages[0].evaluate("window.delays")
            middle, name = statistics.median(delays), code.split("(")[0]
            print(f"{name}: median {middle:.0f} ms, most {max(delays):.0f} ms", flush=True)
