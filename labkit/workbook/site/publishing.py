"""Put the front page and JupyterLite in the site's folder."""

import re
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from labkit.workbook.files import read_notebook, sources, write_atomically
from labkit.workbook.site import lite

_SIGNATURE = b'<meta name="generator" content="labkit">'
# A browser keeps work under the address of this folder. Renaming it would hide everyone's work.
_LITE = "lite"
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__, ""), autoescape=True)


def publish(notebooks: Sequence[Path], out: Path, *, title: str, pyodide: Path | None) -> None:
    """Write the site to `out`. Of an earlier site there, only what labkit wrote is replaced."""
    front = out / "index.html"
    is_site = front.is_file() and _SIGNATURE in front.read_bytes()
    if out.is_file() or (not is_site and (front.exists() or (out / _LITE).exists())):
        raise ValueError(f"{out} holds files that labkit did not write; name a new folder")
    page = _TEMPLATES.get_template("front.html").render(
        title=title, entries=[_entry(path) for path in notebooks], lite=_LITE
    )
    with tempfile.TemporaryDirectory() as scratch:
        built = lite.build(list(notebooks), Path(scratch), pyodide)
        _add_notice(built / "lab" / "index.html")
        out.mkdir(parents=True, exist_ok=True)
        write_atomically(front, page.encode())
        if (out / _LITE).exists():
            shutil.rmtree(out / _LITE)
        shutil.move(built, out / _LITE)
    # GitHub Pages would otherwise leave out every file whose name starts with an underscore.
    (out / ".nojekyll").touch()


def _add_notice(page: Path) -> None:
    """The notice goes above JupyterLab. In a notebook, a marker would take it for an answer."""
    notice = _TEMPLATES.get_template("notice.html").render()
    page.write_text(page.read_text("utf-8").replace("</body>", f"{notice}</body>"), "utf-8")


def _entry(path: Path) -> dict[str, Any]:
    prose = "\n".join(sources(read_notebook(path), "markdown"))
    prose = re.sub(r"(?s)```.*?```", "", prose)
    titles = re.findall(r"^# (.+)", prose, re.MULTILINE) or [path.stem]
    sections = re.findall(r"^## \d+\. (.+)", prose, re.MULTILINE)
    return {
        "file": path.name,
        "is_lab": path.name[0].isdigit(),
        "title": _typeset(titles[0]),
        "sections": [_typeset(section) for section in sections],
    }


def _typeset(heading: str) -> Markup:
    """Only plain mathematics is typeset: it can hold no tag, quote or address."""
    parts = re.split(r"\$([\w\\^{}()=+/., -]+)\$", heading.replace("`", ""))
    return Markup().join(_mathml(part) if i % 2 else escape(part) for i, part in enumerate(parts))


def _mathml(latex: str) -> Markup:
    try:
        return Markup(convert(latex))
    except Exception:  # latex2mathml's errors have no class in common.
        return escape(latex)
