"""A progress line that appears only when a job turns out to be slow."""

import os
import sys
import time
from typing import Self


class Ticker:
    """Show ``label`` and the share done once ``delay`` seconds have passed; erase it at the end.

    ``LABKIT_PROGRESS=0`` turns it off, so that stored and compared outputs do not depend on the
    speed of the machine.
    """

    def __init__(self, label: str, delay: float = 2.0) -> None:
        self._label = label
        self._due = time.monotonic() + delay
        self._width = 0
        # Jupyter paints stderr like an error; elsewhere stdout may be carrying data.
        self._stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr

    def update(self, share: float) -> None:
        """Report that ``share`` of the job, from 0 to 1, is done."""
        now = time.monotonic()
        if now >= self._due and os.environ.get("LABKIT_PROGRESS") != "0":
            self._due = now + 0.25
            line = f"{self._label} [{'#' * int(20 * share):<20}] {share:4.0%}"
            self._width = len(line)
            print(f"\r{line}", end="", file=self._stream, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=self._stream, flush=True)
