"""Make axes, and turn a finished figure into a small picture with alt text."""

import base64
import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from labkit.plots.palette import SERIES

# Pictures are drawn finer than they are shown, so that they stay sharp on dense screens.
DRAWN_DPI = 125
SHOWN_DPI = 90
_EXACT_COLOURS = 16


def axes(ax: Axes | None = None) -> Axes:
    """Return `ax` in the course's style, or the axes of a new figure if it is None.

    Examples
    --------
    >>> axes(Figure().subplots()).spines["top"].get_visible()
    False
    """
    if ax is None:
        return panels(1)[0]
    for side in ("top", "right"):
        if side in ax.spines:
            ax.spines[side].set_visible(False)
    return ax


def panels(
    n: int,
    *,
    rows: int = 1,
    size: tuple[float, float] | None = None,
    figure: Figure | None = None,
    **options: Any,
) -> list[Axes]:
    """Return `rows` rows of `n` axes as one flat list.

    Parameters
    ----------
    n, rows : int
        The number of axes in a row, and the number of rows.
    size : (float, float), optional
        Width and height in inches of the new figure.
    figure : Figure, optional
        Draw on this figure. By default a new one is made, which `show` then displays.
    **options
        Passed to ``Figure.subplots``, such as ``sharey=True``.

    Examples
    --------
    >>> len(panels(3, rows=2, figure=Figure()))
    6
    """
    if figure is None:
        # pyplot keeps global state, so it is loaded only when a notebook needs a current figure.
        import matplotlib.pyplot as plt

        size = size or ((6.4, 3.6 * rows) if n == 1 else (9.6, 3.3 * rows))
        figure = plt.figure(figsize=size, layout="constrained")
    made = [axes(ax) for ax in figure.subplots(rows, n, squeeze=False, **options).flat]
    for ax in made:
        ax.set_prop_cycle(color=SERIES)
    return made


def legend(ax: Axes, loc: str = "best", **options: Any) -> Axes:
    """Give `ax` a legend in the course's style. Naming `loc` is much faster than "best".

    Examples
    --------
    >>> ax = Figure().subplots()
    >>> _ = ax.plot([0, 1], label="f")
    >>> legend(ax).get_legend().get_texts()[0].get_text()
    'f'
    """
    style: dict[str, Any] = {"loc": loc, "fontsize": 9, "framealpha": 0.9, "edgecolor": "none"}
    ax.legend(**(style | options))
    return ax


def png(figure: Figure, *, dpi: float = DRAWN_DPI) -> bytes:
    r"""Render `figure` as a PNG of at most 256 colours, about a third of the usual size.

    The background is opaque, so the picture reads the same in a dark theme.

    Examples
    --------
    >>> png(Figure())[:4]
    b'\x89PNG'
    """
    own_canvas, own_dpi = figure.canvas, figure.dpi
    try:
        figure.set_dpi(dpi)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        drawn = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    finally:
        figure.set_canvas(own_canvas)
        figure.set_dpi(own_dpi)
    flat = Image.new("RGB", drawn.size, "white")
    flat.paste(drawn, mask=drawn)
    buffer = io.BytesIO()
    _with_palette(flat).save(buffer, format="png")
    return buffer.getvalue()


def _with_palette(picture: Image.Image) -> Image.Image:
    """Reduce to 256 colours, keeping the commonest exactly: quantising would blend pale fills."""
    rough = picture.quantize(256 - _EXACT_COLOURS, method=Image.Quantize.FASTOCTREE)
    slots, palette = np.array(rough), (rough.getpalette() or [])[: 3 * (256 - _EXACT_COLOURS)]
    pixels = np.asarray(picture.convert("RGBA")).view("<u4")[..., 0]
    colours, counts = np.unique(pixels[::4, ::4], return_counts=True)
    for colour in colours[np.argsort(-counts)[:_EXACT_COLOURS]]:
        slots[pixels == colour] = len(palette) // 3
        palette += int(colour).to_bytes(4, "little")[:3]
    small = Image.fromarray(slots)
    small.putpalette(palette)
    return small


def bundle(picture: bytes, alt: str, inches: float) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the data and metadata with which Jupyter displays a PNG that is `inches` wide.

    The text form is the alt text, which is the same on every machine: nbval compares it.

    Examples
    --------
    >>> data, metadata = bundle(png(Figure()), "An empty figure.", 6.4)
    >>> data["text/plain"], metadata["image/png"]["width"]
    ('An empty figure.', 576)
    """
    data = {"image/png": base64.b64encode(picture).decode("ascii"), "text/plain": alt}
    return data, {"image/png": {"alt": alt, "width": round(inches * SHOWN_DPI)}}


def show(alt: str) -> None:
    """Display the current figure with `alt` as its alt text, and close it.

    Examples
    --------
    >>> _ = axes().plot([0, 1])
    >>> show("A rising line.")
    A rising line.
    """
    import matplotlib.pyplot as plt
    from IPython import get_ipython
    from IPython.display import display

    if not plt.get_fignums():
        raise ValueError("There is no figure to show: draw one first, in the same cell.")
    figure = plt.gcf()
    try:
        data, metadata = bundle(png(figure), alt, figure.get_figwidth())
    finally:
        plt.close(figure)
    if get_ipython() is None:
        print(alt)
    else:
        display(data, metadata=metadata, raw=True)
