#!/usr/bin/env python3
"""Set labkit up in .venv on first use, then run it.

  python run.py lab [OPTIONS]    open JupyterLab on your own notebooks, in work/
  python run.py test [OPTIONS]   run the unit tests, the solutions and the student notebooks

OPTIONS go to JupyterLab or to pytest. Any labkit command works here too, without
activating the environment: progress, grade, gradescope, build, start.
"""

# Standard library only, and no syntax newer than Python 2.7, which must get as far as this test.
import sys

if sys.version_info < (3, 11):
    sys.exit(
        "labkit needs Python 3.11 or newer, and this is %d.%d: " % sys.version_info[:2]
        + "try python3, or install one from https://www.python.org/downloads/"
    )

import contextlib
import hashlib
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path
from typing import Any, Iterator  # noqa: F401 (used by the type comments)

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
STAMP = VENV / "labkit-install.json"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
COMMANDS = ["lab", "test", "progress", "grade", "gradescope", "build", "start"]
# With --graded, a solution whose check is skipped fails.
PASSES = [[], ["--nbval", "--graded", "solutions"], ["--nbval-lax", "notebooks"]]
# A notebook's cells share a kernel, so each file has to stay on one worker.
PARALLEL = ["-n", "logical", "--maxprocesses", "4", "--dist", "loadscope"]
TESTED = ["tests", "labkit", "solutions", "notebooks", "work"]
NO_TESTS_SELECTED = 5


def main(arguments):
    # type: (list[str]) -> int
    """Run the command line, and return its exit status."""
    if not arguments or arguments[0] not in COMMANDS:
        print(__doc__)
        return 0 if arguments[:1] in (["-h"], ["--help"]) else 2
    command, options = arguments[0], arguments[1:]
    # These would let another installation's packages stand in for the environment's.
    for name in ("PYTHONHOME", "PYTHONPATH", "PIP_USER", "PIP_TARGET", "PIP_PREFIX"):
        os.environ.pop(name, None)
    with only_installer():
        set_up(dev=command == "test")
    os.environ["VIRTUAL_ENV"] = str(VENV)
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent)] + os.get_exec_path())
    if command == "test":
        return test(options)
    if command == "lab":
        ours = [option for option in options if option in ("--no-lab", "-h", "--help")]
        theirs = [option for option in options if option not in ours]
        arguments = ["start", str(ROOT / "work")] + ours + ["--"] + theirs
    return hand_over([str(PYTHON), "-P", "-m", "labkit"] + arguments)


def set_up(dev):
    # type: (bool) -> None
    """Make .venv hold what pyproject.toml asks for; if it does already, return at once."""
    stamp = read_stamp()
    # An environment's scripts hold its full path, so it does not survive a move.
    unmoved = stamp.get("folder", str(ROOT)) == str(ROOT)
    sound = unmoved and succeeds("-c", "import sys; sys.exit(sys.version_info < (3, 11))")
    wanted = {
        "folder": str(ROOT),
        "pyproject": hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(),
        "dev": dev or stamp.get("dev", False),
    }
    if sound and stamp == wanted:
        return
    print("Installing into .venv. This needs the internet, and a few minutes the first time.")
    sys.stdout.flush()
    if not sound:
        shutil.rmtree(VENV, ignore_errors=True)
        VENV.mkdir(exist_ok=True)
    # Left like this by an interruption, the stamp makes the next run start afresh.
    STAMP.write_text(json.dumps({"folder": None}))
    base = getattr(sys, "_base_executable", sys.executable)
    if not sound and subprocess.call([base, "-m", "venv", str(VENV)]):
        sys.exit("Could not make .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    if not succeeds("-m", "pip", "--version"):
        succeeds("-m", "ensurepip")
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--prefer-binary"]
    status = subprocess.call(pip + ["--editable", ".[dev]" if wanted["dev"] else "."], cwd=ROOT)
    if status:
        if sound and status > 0:  # pip gave up by itself, and undid its changes.
            STAMP.write_text(json.dumps(stamp))
        sys.exit("The install failed, for the reason above. Mend that and run this command again.")
    # Python 3.11 reads these files in the locale's encoding, which can garble an accented path.
    for link in VENV.glob("[Ll]ib/**/site-packages/*labkit*.pth"):
        link.write_text(os.path.relpath(ROOT, link.parent) + "\n")
    STAMP.write_text(json.dumps(wanted))


def read_stamp():
    # type: () -> dict[str, Any]
    """Return what was last installed: nothing, if the user made this environment."""
    try:
        return json.loads(STAMP.read_text())
    except OSError:
        return {}
    except ValueError:
        return {"folder": None}


def succeeds(*arguments):
    # type: (str) -> bool
    """Say whether the environment's Python runs with these arguments."""
    try:
        return subprocess.run((str(PYTHON),) + arguments, capture_output=True).returncode == 0
    except OSError:
        return False


@contextlib.contextmanager
def only_installer():
    # type: () -> Iterator[None]
    """Wait for any other run.py, whose install would look like an interrupted one."""
    with open(ROOT / ".venv.lock", "a") as lock:
        if not try_lock(lock.fileno()):
            print("Waiting for another run.py to finish installing.")
            sys.stdout.flush()
            while not try_lock(lock.fileno()):
                time.sleep(0.5)
        yield


def try_lock(descriptor):
    # type: (int) -> bool
    """Take a lock that the system frees when the file closes or this process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # Some network drives have no locks.
        pass
    return True


def test(options):
    # type: (list[str]) -> int
    """Run pytest's three passes with these options, or one if the options name what to run."""
    pytest = [str(PYTHON), "-m", "pytest"]
    if any(Path(option).parts[:1] == (folder,) for option in options for folder in TESTED):
        return subprocess.call(pytest + options, cwd=ROOT)
    # The workers already fill the cores.
    environment = dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    statuses = []
    for arguments in PASSES:
        print("\n$ " + " ".join(["pytest"] + arguments + options))
        sys.stdout.flush()
        command = pytest + PARALLEL + arguments + options
        statuses.append(subprocess.call(command, cwd=ROOT, env=environment))
    ran = [status for status in statuses if status != NO_TESTS_SELECTED]
    if any(ran):
        print("\nSome tests failed: see above.")
    return int(any(ran)) if ran else NO_TESTS_SELECTED


def hand_over(command):
    # type: (list[str]) -> int
    """Let the command take this process's place, so that Ctrl-C is its to answer."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command to try again.")
    except OSError as error:
        sys.exit("run.py: %s" % error)
