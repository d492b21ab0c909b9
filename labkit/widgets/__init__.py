"""Figures with sliders. Each topic has a module whose public functions return an `Explorer`."""

from labkit.widgets._controls import choice, slider
from labkit.widgets._explorer import Explorer

__all__ = ["Explorer", "choice", "slider"]
