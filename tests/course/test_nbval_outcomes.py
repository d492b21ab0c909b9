"""Real student notebooks, through the pytest command that an instructor types."""

import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from labkit.workbook.files import dump_notebook, read_notebook

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
MISTAKES = {
    "04_inverse_transform": (
        "rayleigh",
        "def rayleigh(n, sigma, *, rng):\n    return sigma * np.sqrt(-np.log(rng.random(n)))",
    ),
    "07_chi_square_three_ways": (
        "chi2_squares",
        "def chi2_squares(n, k, *, rng):\n    return k * rng.standard_normal(n) ** 2",
    ),
    "08_rejection": (
        "parabola",
        "def parabola(n, *, rng):\n"
        "    x, u = rng.random((2, 3 * n + 100))\n"
        "    return x[1.2 * u <= 6 * x * (1 - x)][:n]",
    ),
}


def outcomes(notebook, folder, *options):
    """Return pytest's exit status, and the outcome and report of each cell that does not pass."""
    (folder / "mine.ipynb").write_bytes(dump_notebook(notebook))
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--junitxml=report.xml", *options]
    done = subprocess.run([*command, "--nbval-current-env"], cwd=folder, capture_output=True)
    # By position, because nbval's releases disagree on the number of the first cell.
    sources = [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
    cases = ElementTree.parse(folder / "report.xml").iter("testcase")
    results = zip(sources, cases, strict=True)
    return done.returncode, {source: case[0] for source, case in results if len(case)}


def checks(notebook):
    sources = (cell["source"] for cell in notebook["cells"])
    return [source for source in sources if source.startswith("labkit.check(")]


@pytest.mark.parametrize("stem", MISTAKES)
def test_a_wrong_answer_fails_at_its_check_and_breaks_no_other_cell(stem, tmp_path):
    name, answer = MISTAKES[stem]
    notebook = read_notebook(NOTEBOOKS / f"{stem}.ipynb")
    (stub,) = [cell for cell in notebook["cells"] if cell["source"].startswith(f"def {name}(")]
    stub["source"] = answer
    status, results = outcomes(notebook, tmp_path)
    its_check = f'labkit.check("{name}", {name})'
    expected = dict.fromkeys(checks(notebook), "skipped") | {its_check: "failure"}
    assert {source: result.tag for source, result in results.items()} == expected
    assert "draws" in results[its_check].text
    assert status == 1


def test_graded_fails_every_check_of_a_blank_notebook(tmp_path):
    notebook = read_notebook(NOTEBOOKS / "hw2_inversion.ipynb")
    status, results = outcomes(notebook, tmp_path, "--graded")
    expected = dict.fromkeys(checks(notebook), "failure")
    assert {source: result.tag for source, result in results.items()} == expected
    assert status == 1
