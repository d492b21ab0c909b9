"""Grade notebooks on several cores, holding only a few of them in memory at a time."""

import atexit
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, as_completed, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labkit.grading.limits import Limits
from labkit.grading.marks.results import GRADER_ERROR, Result
from labkit.grading.running.judging import Judge
from labkit.grading.running.runner import run_notebook
from labkit.grading.running.sandbox import processes
from labkit.grading.running.sandbox.launcher import Launcher
from labkit.workbook.courses import Course
from labkit.workbook.files import Notebook

#: A key, the stem of the course's notebook, and a student's copy of it.
Job = tuple[str, str, Notebook]


@dataclass(frozen=True)
class Settings:
    """How every notebook of one run is treated."""

    seed: int
    limits: Limits
    sandbox: bool
    private: tuple[Path, ...] = ()
    figures: bool = True
    course: Course = field(kw_only=True)


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    jobs: Iterable[Job], settings: Settings, workers: int
) -> Generator[tuple[str, Result], None, None]:
    """Each job's key and result, as they finish. Closing the iterator ends every kernel."""
    with tempfile.TemporaryDirectory(prefix="labkit-", ignore_cleanup_errors=True) as folder:
        if workers > 1:
            yield from _in_parallel(jobs, settings, Path(folder), workers)
        else:
            with ExitStack() as stack:
                worker = _Worker(settings, Path(folder), stack)
                yield from map(worker.grade, jobs)


class _Worker:
    def __init__(self, settings: Settings, folder: Path, stack: ExitStack) -> None:
        self._course, self._limits = settings.course, settings.limits
        self._judge = Judge(settings.seed, settings.figures)
        private = [*settings.private, settings.course.solutions, folder]
        self._launcher = stack.enter_context(Launcher(settings.sandbox, private, within=folder))

    def grade(self, job: Job) -> tuple[str, Result]:
        key, stem, notebook = job
        sheet = self._course.of(stem)
        try:
            return key, run_notebook(notebook, sheet, self._judge, self._launcher, self._limits)
        except OSError:
            raise
        except Exception as error:
            # A fault of ours that one notebook brings out must not stop the rest of the class.
            return key, Result(GRADER_ERROR, notes=[f"labkit could not grade this: {error!r}"])


_worker: _Worker


def _in_parallel(
    jobs: Iterable[Job], settings: Settings, folder: Path, workers: int
) -> Iterator[tuple[str, Result]]:
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    # The executor cannot stop a busy worker, and a killed grader could not ask it to.
    pool = ProcessPoolExecutor(min(workers, 61), context, _start, (settings, folder, lifeline))
    running: set[Future[tuple[str, Result]]] = set()
    try:
        for job in jobs:
            running.add(pool.submit(_grade, job))
            if len(running) >= 2 * workers:
                done, running = wait(running, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in done)
        yield from (future.result() for future in as_completed(running))
    except BrokenProcessPool:
        raise OSError("a grading process was killed; run the same command to carry on") from None
    except BaseException:
        held.close()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        held.close()
        lifeline.close()


def _start(settings: Settings, folder: Path, lifeline: Any) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()
    stack = ExitStack()
    atexit.register(stack.close)
    _worker = _Worker(settings, folder, stack)


def _end_with(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv()
    processes.kill_descendants(os.getpid())
    os._exit(1)


def _grade(job: Job) -> tuple[str, Result]:
    return _worker.grade(job)
