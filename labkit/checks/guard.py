"""Run a student's code so that it always ends, quietly, with the kernel alive.

The code runs on a thread of its own while the caller's thread keeps the clock. That needs no Unix
signal, and an interrupt reaches the caller as usual.
"""

import builtins
import ctypes
import getpass
import io
import os
import sys
import sysconfig
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import psutil

from labkit.ticker import Ticker

MEMORY_LIMIT = 2 * 2**30

_PACKAGE = str(Path(__file__).parents[1]) + os.sep
_NOT_THEIRS = (_PACKAGE, sysconfig.get_path("stdlib"), "<frozen", "numpy/", "numpy\\", "scipy/")


class Stopped(BaseException):
    """Ends the student's code; not an ``Exception``, so that ``except Exception`` lets it by."""


class _Parked(BaseException):
    """Puts to sleep a thread that swallows `Stopped`: building this exception never returns."""

    def __init__(self) -> None:
        threading.Event().wait()


class Clock:
    """Seconds of computing since it was made, so that a busy machine fails nobody.

    It runs at no less than a quarter of real time, so that code which only waits also ends.
    """

    def __init__(self) -> None:
        self._cpu, self._wall = time.process_time(), time.monotonic()

    def __call__(self) -> float:
        wall = time.monotonic() - self._wall
        return min(wall, max(time.process_time() - self._cpu, wall / 4))


@dataclass
class Watch:
    """What the running job and its guard tell each other."""

    deadline: float = float("inf")
    clock: Clock = field(default_factory=Clock)
    share: float = 0.0
    printed: bool = False
    warning: str = ""
    failure: dict[str, str] = field(default_factory=dict)

    def allow(self, seconds: float) -> None:
        """Give the step that starts now this long."""
        self.deadline = self.clock() + seconds

    def fail(self, kind: str, text: str, stack: traceback.StackSummary) -> None:
        """Keep the first failure, with the innermost line that is the student's own."""
        own = [
            frame
            for frame in stack
            if not frame.filename.startswith(_NOT_THEIRS) and "-packages" not in frame.filename
        ]
        where = f"line {own[-1].lineno}, in `{own[-1].name}`" if own else ""
        line = (own[-1].line or "") if own else ""
        self.failure = self.failure or {
            "kind": kind,
            "text": text[:300],
            "where": where[:100],
            "line": line[:200],
        }


def guarded(job: Callable[[Watch], object], time_limit: float, label: str) -> Watch:
    """Run ``job`` until it ends or passes a limit. Only an interrupt is raised."""
    watch, done = Watch(), threading.Event()

    def work() -> None:
        try:
            job(watch)
        except BaseException as error:
            stack = traceback.extract_tb(error.__traceback__)
            if isinstance(error, Stopped):
                watch.fail(str(error), "", stack)
            else:
                watch.fail(type(error).__name__, _words(error), stack)
        finally:
            done.set()

    worker = threading.Thread(target=work, daemon=True)
    process = psutil.Process()
    ceiling = process.memory_info().rss + MEMORY_LIMIT

    with Ticker(label) as ticker, _sealed(watch):
        try:
            worker.start()
            while not done.wait(0.05):
                ticker.update(watch.share)
                late = watch.clock() > min(time_limit, watch.deadline)
                if late or process.memory_info().rss > ceiling:
                    frame = sys._current_frames().get(worker.ident or 0)
                    stack = traceback.extract_stack(frame) if frame else traceback.StackSummary()
                    watch.fail("time" if late else "memory", "", stack)
                    break
        finally:
            _stop(worker, done)
    if watch.failure.get("kind") == "KeyboardInterrupt":
        raise KeyboardInterrupt
    return watch


def _words(error: BaseException) -> str:
    try:
        return " ".join(str(error)[:1000].split())
    except Exception:
        return ""


def _stop(worker: threading.Thread, done: threading.Event) -> None:
    for error in (Stopped, Stopped, Stopped, Stopped, _Parked):
        if done.is_set() or worker.ident not in sys._current_frames():
            return
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(worker.ident or 0), ctypes.py_object(error)
        )
        done.wait(0.1)


@contextmanager
def _swapped(owner: Any, name: str, value: Any) -> Iterator[None]:

    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)


@contextmanager
def _sealed(watch: Watch) -> Iterator[None]:
    """Swallow output, warnings and figures; turn asking for input and exiting into errors."""

    def show(*args: Any, **kwargs: Any) -> None:
        watch.printed = True

    def warn(message: Warning | str, category: type[Warning], *args: Any, **kwargs: Any) -> None:
        watch.warning = watch.warning or f"{category.__name__}: {message}"[:200]

    def ask(*args: Any, **kwargs: Any) -> NoReturn:
        raise Stopped("input")

    def leave(*args: Any, **kwargs: Any) -> NoReturn:
        raise SystemExit

    class Sink(io.StringIO):
        def write(self, text: str) -> int:
            show()
            return len(text)

    swaps: list[tuple[Any, str, Any]] = [
        (sys, "stdout", Sink()),
        (sys, "stderr", Sink()),
        (sys, "stdin", io.StringIO()),
        (sys, "breakpointhook", ask),
        (builtins, "input", ask),
        (getpass, "getpass", ask),
        (os, "_exit", leave),
        (warnings, "showwarning", warn),
    ]
    if shell := getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)():
        swaps += [(shell.display_pub, "publish", show), (shell.display_pub, "clear_output", show)]
        # In a notebook, exit() does not raise: it asks the kernel to shut down.
        swaps += [(shell, "ask_exit", leave)] if hasattr(shell, "ask_exit") else []
    open_before = _open_figures()
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="always"))
        for swap in swaps:
            stack.enter_context(_swapped(*swap))
        yield
    for number in _open_figures() - open_before:
        sys.modules["matplotlib.pyplot"].close(number)


def _open_figures() -> set[int]:
    return set(getattr(sys.modules.get("matplotlib.pyplot"), "get_fignums", list)())
