"""Turn a solution notebook into its student copy, and find solutions that would leak into it."""

import ast
import hashlib
import re
import textwrap
from dataclasses import dataclass

from labkit.workbook.files import Cell, Notebook, sources

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
SOLUTION_ONLY, FOLDED = "solution-only", "solution-folded"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
PLACEHOLDER = "*Your answer here.*"
#: A check at the start of a line: the exercise's name, and the variable that holds the answer.
CHECK = re.compile(r"""^labkit\.check\(\s*["'](\w+)["'][\s,]*(\w*)""", re.MULTILINE)
#: The line that opens a written answer, and the question's name.
WRITTEN = re.compile(r"^\W*written answer\s*:[\s*`]*(\w+)\W*?$", re.IGNORECASE | re.MULTILINE)

# Anything an author may have meant as a marker: were it let through, so would the solution be.
_LIKE_A_MARKER = re.compile(
    r"#\s*(?i:(beg\w*|start|end)[\s_-]*(of\s+)?sol\w*\W*$)"
    r"|#\s*(?i:sol\w*[\s_-]*(beg\w*|start\w*|ends?)\W*$)"
    r"|\b(BEGIN|END)[\s_-]*SOL|#\s*(BEGIN|END)\b|^\s*#+\s*[A-Z]+ SOLUTION\s*$"
)
# Shorter code, such as `return x`, turns up in a lesson by chance.
_SHORTEST_LEAK = 30


@dataclass(frozen=True)
class Region:
    """The text between two markers, and the indentation of the first."""

    indent: str
    text: str


def student_copy(solution: Notebook) -> Notebook:
    r"""Return the notebook without its solutions, outputs and ``solution-only`` cells.

    The answer in a Markdown cell tagged ``solution-folded`` is kept, for the student to unfold.

    Raises
    ------
    ValueError
        If a marker or tag is misspelt or misplaced, or two cells share an id.

    Examples
    --------
    >>> source = "### BEGIN SOLUTION\nbound = 1.5\n### END SOLUTION"
    >>> cell = {"cell_type": "code", "id": "bound", "metadata": {}, "source": source}
    >>> print(student_copy({"cells": [cell]})["cells"][0]["source"])
    # YOUR ANSWER HERE
    bound = ...
    """
    cells = []
    for cell in with_ids(solution["cells"]):
        tags = _tags(cell)
        if SOLUTION_ONLY in tags:
            continue
        parts = _split(cell)
        answers = [part.text for part in parts if isinstance(part, Region)]
        blank = "\n".join(_blank(p, cell) if isinstance(p, Region) else p for p in parts)
        if FOLDED not in tags:
            cells.append(_copy(cell, blank))
        elif answers:
            # A cell of its own, or the student would see the answer while typing theirs.
            fold = _copy(cell, _fold("Answer", "\n\n".join(answers)))
            cells += [_copy(cell, blank), fold | {"id": f"{cell['id'][:57]}-folded"}]
        else:
            cells.append(_copy(cell, _fold("Explanation", blank)))
    return {"cells": with_ids(cells), "metadata": METADATA, "nbformat": 4, "nbformat_minor": 5}


def leaks(solution: Notebook, copy: Notebook) -> list[str]:
    """Say where the student's `copy` gives away something of `solution`."""
    found = []
    visible = {cell.get("id"): _squeeze(cell["source"]) for cell in copy["cells"]}
    stubs = []
    for cell in with_ids(solution["cells"]):
        if FOLDED in _tags(cell):
            continue
        regions = [part for part in _split(cell) if isinstance(part, Region)]
        if regions and cell["cell_type"] == "code":
            stubs.append(cell["source"])
        for region in regions:
            secret = _squeeze(re.sub(r"(^|\s)# .*", "", region.text)).removeprefix("return")
            found += [
                f"cell {where} spells out the solution of cell {cell['id']}"
                for where, text in visible.items()
                if len(secret) >= _SHORTEST_LEAK and secret in text
            ]
    for name, _ in CHECK.findall("\n".join(sources(copy))):
        if not any(re.search(rf"\b{name}\b", stub) for stub in stubs):
            found.append(f"the answer to {name!r} is not inside solution markers")
    return found


def with_ids(cells: list[Cell]) -> list[Cell]:
    """Keep each cell's id; give a cell without one an id that depends only on its source."""
    named: dict[str, Cell] = {}
    for cell in cells:
        name = cell.get("id")
        if name in named:
            raise ValueError(f"two cells have the id {name!r}")
        if name is None:
            name = cell["source"]
            while (name := hashlib.sha256(name.encode()).hexdigest()[:8]) in named:
                pass
        named[name] = cell | {"id": name}
    return list(named.values())


def _tags(cell: Cell) -> list[str]:
    tags: list[str] = cell["metadata"].get("tags", [])
    where = f"cell {cell['id']}"
    for tag in tags:
        if tag.lower().startswith("sol") and tag not in (SOLUTION_ONLY, FOLDED):
            raise ValueError(f"{where}: tag {tag!r} should be {SOLUTION_ONLY!r} or {FOLDED!r}")
    if FOLDED in tags and cell["cell_type"] != "markdown":
        raise ValueError(f"{where}: only a Markdown cell can be {FOLDED!r}; code stays out")
    return tags


def _copy(cell: Cell, source: str) -> Cell:
    tags = [tag for tag in _tags(cell) if tag != FOLDED]
    copy = {"cell_type": cell["cell_type"], "id": cell["id"], "source": source}
    copy["metadata"] = {"tags": tags} if tags else {}
    if cell["cell_type"] == "code":
        copy |= {"execution_count": None, "outputs": []}
    if shown := {k: v for k, v in cell.get("attachments", {}).items() if k in source}:
        copy["attachments"] = shown
    return copy


def _fold(title: str, text: str) -> str:
    summary = f"<summary>{title} (open it after you have tried)</summary>"
    return f"<details>{summary}\n\n{text.strip()}\n\n</details>"


def _split(cell: Cell) -> list[str | Region]:
    parts: list[str | Region] = []
    inside: list[str] | None = None
    indent = ""
    for number, line in enumerate(cell["source"].split("\n"), 1):
        where = f"cell {cell['id']}, line {number}"
        if line.strip() == BEGIN:
            if inside is not None:
                raise ValueError(f"{where}: a second {BEGIN} before {END}")
            inside, indent = [], line[: line.index("#")]
        elif line.strip() == END:
            if inside is None:
                raise ValueError(f"{where}: {END} without {BEGIN}")
            parts.append(Region(indent, "\n".join(inside)))
            inside = None
        elif _LIKE_A_MARKER.search(line):
            raise ValueError(
                f"{where}: {line.strip()!r} is not a marker; write {BEGIN} or {END} alone on a line"
            )
        else:
            (parts if inside is None else inside).append(line)
    if inside is not None:
        raise ValueError(f"cell {cell['id']}: {BEGIN} without {END}")
    return parts


def _blank(region: Region, cell: Cell) -> str:
    if cell["cell_type"] != "code":
        return region.indent + PLACEHOLDER
    if region.indent:
        return textwrap.indent("# YOUR CODE HERE\nraise NotImplementedError", region.indent)
    # Raising at the top level would stop Run All, so the names are bound to a placeholder.
    try:
        names = _assigned(region.text)
    except SyntaxError as error:
        raise ValueError(
            f"cell {cell['id']}: an unindented solution must be whole statements ({error.msg})"
        ) from None
    return "\n".join(["# YOUR ANSWER HERE", *(f"{name} = ..." for name in names)])


def _assigned(code: str) -> list[str]:
    names: list[str] = []
    for statement in ast.parse(code).body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names.append(statement.name)
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            names += [
                node.id
                for target in targets
                for node in ast.walk(target)
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
            ]
    return list(dict.fromkeys(names))


def _squeeze(text: str) -> str:
    return "".join(text.split())
