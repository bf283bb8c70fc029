"""How long the web page keeps one waiting. `python -m tests.benchmark.page` measures this alone."""

import statistics

from ..support import NOTES_A, STEPSOLVE
from ..web.running import chromium, serving, settled

# Milliseconds from the edit until the new solution and figure have been painted.
_EDIT = """formula => new Promise(resolve => {
  const field = document.querySelector("[name=f]"), begun = performance.now();
  new MutationObserver((_, observer) => {
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - begun)));
  }).observe(document.querySelector("#figure"), {childList: true});
  field.value = formula;
  field.dispatchEvent(new Event("input", {bubbles: true}));
})"""


def page_rows(medians):
    """Rows of (name, value, sense, target). `medians` times commands."""
    # Each is new to the server, and takes about as many iterations as the README's.
    formulas = [f"{a}*x1-{a}*x2+2*x1**2+2*x1*x2+x2**2+{c}" for c in (1, 2, 3, 4) for a in (1, 2, 3)]
    readme = {"README": [*STEPSOLVE, NOTES_A, "--x0", "0,0"]}
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.address())
        settled(page)
        # The spare workers finish starting meanwhile.
        medians(readme, 3)
        # The two take turns, so that a busy moment falls on both alike.
        ratios = [page.evaluate(_EDIT, formula) / 1000 / medians(readme, 1)[0]["README"] for formula in formulas]
    return [("Changed formula on the page ÷ README command", statistics.median(ratios), "≤", 0.5)]


if __name__ == "__main__":
    from .__main__ import medians

    for name, value, sense, target in page_rows(medians):
        print(f"{name:52} {value:7.2f}   {sense} {target}")
