"""Sliders and menus that look the same in every lab."""

from collections.abc import Iterable
from typing import Any

import ipywidgets


def slider(
    low: float, high: float, value: float, *, step: float | None = None, label: str = ""
) -> ipywidgets.ValueWidget:
    """Return a slider from `low` to `high`: of integers if every number given is an integer.

    Examples
    --------
    >>> slider(1, 10, 3).step, slider(0.0, 2.0, 1.0).step
    (1, 0.02)
    """
    if not low <= value <= high:
        raise ValueError(f"A slider from {low} to {high} cannot start at {value}.")
    whole = all(isinstance(number, int) for number in (low, high, value, step or 1))
    step = step or (1 if whole else (high - low) / 100)
    settings = {"min": low, "max": high, "value": value, "step": step} | _look(label)
    if whole:
        return ipywidgets.IntSlider(**settings)
    return ipywidgets.FloatSlider(readout_format=".3f" if step < 0.01 else ".2f", **settings)


def choice(options: Iterable[Any], value: Any = None, *, label: str = "") -> ipywidgets.ValueWidget:
    """Return a slider that steps through `options` if they are numbers, and a menu if not.

    Examples
    --------
    >>> choice([10, 100, 1000], 100).index, choice(["box", "sine"]).value
    (1, 'box')
    """
    options = list(options)
    numbers = all(isinstance(option, int | float) for option in options)
    kind = ipywidgets.SelectionSlider if numbers else ipywidgets.Dropdown
    start = {} if value is None else {"value": value}
    return kind(options=options, **start, **_look(label))


def _look(label: str) -> dict[str, Any]:
    return {
        "description": label,
        "style": {"description_width": "initial"},
        "layout": {"width": "340px", "margin": "2px 24px 2px 2px"},
    }
