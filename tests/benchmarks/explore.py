"""Time the explorer from a change in Chromium to the new numbers on its screen.

Run as `python tests/benchmarks/explore.py`. Every value is new, so none is remembered.
"""

import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

from exploring import chromium, explorer, settled
from mse_core.explore.session import Session

# Returns the seconds until the frame with the answer has been drawn.
CHANGE = """(control, value) => new Promise(resolve => {
    const start = performance.now(), before = document.querySelector("tbody").textContent;
    new MutationObserver((_, observer) => {
        if (document.body.dataset.state !== "current") return;
        observer.disconnect();
        const changed = document.querySelector("tbody").textContent !== before;
        requestAnimationFrame(() => setTimeout(() =>
            resolve(changed ? (performance.now() - start) / 1000 : null)));
    }).observe(document.body, { attributes: true });
    control.value = value;
    for (const type of ["input", "change"])
        control.dispatchEvent(new Event(type, { bubbles: true }));
})"""
CHANGES = {
    "scale slider": [f"{0.5 + step / 20:.2f}" for step in range(9)],
    "How one TAC is split": ["uniform", "logit-normal", "beta", "south-cap"],
}


def without_the_browser():
    """The server's share, in CPU time, which a busy machine disturbs less."""
    session = Session("sardine-areas", sims=1000)
    answer = session.answer(session.opening)
    for label, values in CHANGES.items():
        seconds = []
        for value in values:
            control = next(
                c for c in answer.controls.values() if label in (c.label, f"{c.label} slider")
            )
            start = time.process_time()
            answer = session.answer(control.worked(answer.state, value))
            seconds.append(time.process_time() - start)
        print(
            f"{label}, server's CPU: median {statistics.median(seconds):.3f} s, "
            f"slowest {max(seconds):.3f} s"
        )


def main():
    start = time.perf_counter()
    with explorer("sardine-areas", "--sims", 1000) as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1600, "height": 900})
        page.goto(address)
        settled(page)
        print(f"First answer, with the browser's start: {time.perf_counter() - start:.1f} s")
        for label, values in CHANGES.items():
            seconds = [page.get_by_label(label).evaluate(CHANGE, value) for value in values]
            if None in seconds:
                sys.exit("A change did not reach the table.")
            print(
                f"{label}: median {statistics.median(seconds):.3f} s, "
                f"slowest {max(seconds):.3f} s (target: under 0.3)"
            )


if __name__ == "__main__":
    main()
    without_the_browser()
