"""Start a Jupyter kernel again if it fails before it has run any code.

Jupyter picks free ports, and the kernel opens them about a second later. Another program can take
one meanwhile, most often a second kernel that starts at the same time.
"""

import contextlib
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_TRIES = 3


def start_with_retries(start: Callable[[], T]) -> T:
    """Call `start` until it raises no RuntimeError, which is how Jupyter reports a failed start."""
    for _ in range(_TRIES - 1):
        with contextlib.suppress(RuntimeError):
            return start()
    try:
        return start()
    except RuntimeError as error:
        raise OSError(f"no kernel would start in {_TRIES} tries: {error}") from error
