"""How long each widget takes to redraw, over the extremes of its controls.

Run ``python benchmarks/widgets.py [NAME ...]``. Times are CPU time, from the move of a control
to the finished PNG. The yardstick is one empty pair of axes, drawn in the same way in this run.
"""

import sys
from pathlib import Path
from statistics import median
from time import process_time

from labkit.widgets import Explorer, slider

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from widget_sweep import every_widget, sweep  # noqa: E402


def redraw_times(explorer: Explorer) -> list[float]:
    """Return, for each setting visited, the better of two redraws in seconds."""
    times = []
    start = process_time()
    for _ in sweep(explorer):
        middle = process_time()
        explorer.redraw()
        times.append(min(middle - start, process_time() - middle))
        start = process_time()
    return times


def main(wanted: list[str]) -> None:
    empty = Explorer(lambda figure, x: figure.subplots(), "Empty axes.", x=slider(0, 2, 1))
    yardstick = median(redraw_times(empty) + redraw_times(empty))
    print(f"Empty axes take {1000 * yardstick:.0f} ms.\n")
    print("| Widget | Median, ms | Slowest, ms | Slowest / empty axes |\n|---|---|---|---|")
    for name, make in every_widget().items():
        if not wanted or any(part in name for part in wanted):
            times = redraw_times(make())
            typical, slowest = 1000 * median(times), 1000 * max(times)
            ratio = max(times) / yardstick
            print(f"| `{name}` | {typical:.0f} | {slowest:.0f} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
