"""A pytest plugin that turns the cards of `labkit.check` into nbval's outcomes.

A red card fails its cell. A grey one skips it, or fails it under ``--graded``. The kernel does
nothing different under test: the plugin reads the verdict from the card's metadata.
"""

import os
from collections.abc import Generator
from functools import partial
from typing import Any

import pytest

from labkit.kernels import start_with_retries

# nbval leaves images out of its comparison, but not those inside HTML.
_INLINE_IMAGE = r"data:image/png;base64,[A-Za-z0-9+/=]+"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("labkit").addoption(
        "--labkit-graded",
        action="store_true",
        help="(or --graded) with --nbval or --nbval-lax, fail an exercise that was not attempted",
    )


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(
    parser: pytest.Parser, args: list[str]
) -> Generator[None, None, None]:
    """Take ``--graded`` without declaring it: pytest stops if a project declares it too."""
    yield
    if "--graded" not in args:
        return
    options, unknown = parser.parse_known_and_unknown_args(args)
    if "--graded" in unknown:
        args[:] = ["--labkit-graded" if word == "--graded" else word for word in args]
    elif _under_nbval(options):
        args.insert(0, "--labkit-graded")


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("labkit_graded") and not _under_nbval(config.option):
        raise pytest.UsageError("--graded needs --nbval-lax or --nbval")


def _under_nbval(options: object) -> bool:
    return getattr(options, "nbval", False) or getattr(options, "nbval_lax", False)


def pytest_collectstart(collector: Any) -> None:
    # A notebook's setup starts its kernel, and runs no cell.
    if _is_nbvals(collector):
        collector.setup = partial(start_with_retries, collector.setup)


def _is_nbvals(node: object) -> bool:
    return type(node).__module__ == "nbval.plugin"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item: Any) -> Generator[None, None, None]:
    if not _is_nbvals(item):
        return (yield)
    # The kernel starts here, and a progress line would differ from machine to machine.
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "LABKIT_PROGRESS", "0")
        yield
    item.parent.sanitize_patterns[_INLINE_IMAGE] = "IMAGE"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: Any) -> Generator[None, None, None]:
    if not _is_nbvals(item):
        return (yield)
    try:
        yield
    except Exception:
        # A red card says more than the report that it differs from a stored green one.
        _fail_on(item, "failed")
        raise
    _fail_on(item, "failed")
    if item.config.getoption("labkit_graded"):
        _fail_on(item, "untouched")
    if untouched := _cards(item, "untouched"):
        pytest.skip(f"{', '.join(card['exercise'] for card in untouched)}: not attempted yet")


def _cards(item: Any, status: str) -> list[dict[str, Any]]:
    cards = (output.get("metadata", {}).get("labkit") for output in item.test_outputs or ())
    return [card for card in cards if card and card["status"] == status]


def _fail_on(item: Any, status: str) -> None:
    if cards := _cards(item, status):
        words = "not attempted" if status == "untouched" else "not right yet"
        lines = [f"{c['exercise']}: {words} (score {c['score']:g})\n{c['message']}" for c in cards]
        item.raise_cell_error("\n".join(lines))
