"""The ``labkit`` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from labkit.workbook import building


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    parser = argparse.ArgumentParser(
        prog="labkit", description="A Jupyter workbook on random variate generation."
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _add_build(commands)
    if not arguments or arguments[0] not in commands.choices:
        from labkit.grading.commands import add_parsers

        add_parsers(commands)
    options = parser.parse_args(arguments)
    try:
        return options.run(options) or 0
    except (ValueError, OSError) as error:
        print(f"labkit: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("labkit: interrupted", file=sys.stderr)
        return 130


def _add_build(commands: argparse._SubParsersAction) -> None:
    summary = "make the student copies in notebooks/ from solutions/"
    parser = commands.add_parser("build", help=summary, description=summary)
    parser.add_argument("names", nargs="*", metavar="NAME", help="such as 04 or hw2 (default: all)")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--check", action="store_true", help="write nothing; fail on drift or a leaked solution"
    )
    mode.add_argument(
        "--execute", action="store_true", help="first run the solutions and store their outputs"
    )
    parser.set_defaults(run=_build)


def _build(options: argparse.Namespace) -> int:
    root = building.find_root(Path.cwd())
    solutions = building.select(root, options.names)
    failed = False
    for path in solutions:
        try:
            if options.check:
                building.check(path)
            else:
                changed = building.build(path, execute=options.execute)
                print(f"{path.stem}: {'built' if changed else 'unchanged'}", flush=True)
        except ValueError as error:
            print(f"solutions/{path.name}: {error}", file=sys.stderr)
            failed = True
    for path in [] if options.names else building.orphans(root):
        print(f"notebooks/{path.name}: no solution makes it; move or delete it", file=sys.stderr)
        failed = True
    if options.check and not failed:
        print(f"Student copies are up to date ({len(solutions)} checked).")
    return int(failed)
