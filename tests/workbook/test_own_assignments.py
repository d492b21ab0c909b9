"""An instructor's folder: what the build refuses, and what the hand-out keeps to itself."""

from pathlib import Path

import numpy as np
import pytest

import labkit
from labkit import course
from labkit.cli import main
from labkit.workbook import declarations, handouts
from labkit.workbook.files import read_notebook

SOURCE, NOTEBOOK = Path("solutions/assignment1.py"), Path("solutions/assignment1.ipynb")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    assert main(["new", str(tmp_path / "mes cours")]) == 0
    monkeypatch.chdir(tmp_path / "mes cours")


SLIPS = {
    "a bracket": (SOURCE, "points=2),", "points=2,", "SyntaxError"),
    "an option": (SOURCE, "own_quantile", "own_quantiles", "line 9: TypeError"),
    "a reused name": (SOURCE, '"exponential"', '"exponentail"', "Did you mean 'exponential'"),
    "a parameter": (SOURCE, ', "s": 0.4', "", "each with every parameter"),
    "a scale": (SOURCE, '"s": 0.4', '"s": -0.4', "logistic"),
    "a name twice": (SOURCE, '"my_sampler"', '"logistic"', "logistic is declared twice"),
    "a kind": (SOURCE, '"inversion"', '"inverse"', "the kind must be one of"),
    "points": (SOURCE, "points=2),", "points=4),", "the points declared are 4"),
    "the total": (NOTEBOOK, "Total: 10", "Total: 11", "the points declared are 10"),
    "no check": (
        NOTEBOOK,
        r"labkit.check(\"logistic",
        r"print(\"logistic",
        "logistic needs a cell",
    ),
    "no login": (NOTEBOOK, "labkit.login", "print", "needs labkit.login"),
    "a question": (NOTEBOOK, "answer: one_minus_u", "answer: two", "two is not in WRITTEN"),
    "the solution": (NOTEBOOK, "mu + s * np", "mu + 2 * s * np", "logistic"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_named_and_nothing_is_handed_out(folder, capsys, slip):
    path, old, new, said = SLIPS[slip]
    assert old in (text := path.read_text("utf-8"))
    path.write_text(text.replace(old, new, 1), "utf-8")
    assert main(["build"]) == 1
    assert said in capsys.readouterr().err
    assert not list(Path().glob("notebooks/*"))


def test_new_replaces_no_file(folder, capsys):
    SOURCE.write_text("mine")
    assert main(["new", "."]) == 1
    assert "exists already" in capsys.readouterr().err and SOURCE.read_text() == "mine"


def test_a_built_in_homework_is_a_starting_point_and_can_be_given_to_colab(tmp_path, monkeypatch):
    assert main(["new", str(tmp_path), "--from", "hw2"]) == 0
    monkeypatch.chdir(tmp_path)
    assert main(["build", "--colab", "https://example.org/my labkit.whl"]) == 0
    assert main(["build", "--check"]) == 0
    handout = read_notebook(Path("notebooks/hw2_inversion.ipynb"))
    first = next(cell for cell in handout["cells"] if cell["cell_type"] == "code")
    assert "--no-deps 'https://example.org/my%20labkit.whl'" in first["source"]
    carried = declarations.load(handouts.carried_by(handout).source)
    assert [e.name for e in carried.exercises] == [e.name for e in course.of("hw2").exercises]


PRIVATE = """
import numpy as np
from labkit.checks import Choice, Formula, Function

def secret_helper(x):
    return np.expm1(x) / x  # the trick

EXERCISES = [
    Formula("growth", lambda x: secret_helper(x), {"x": (1.0, 3.0)}),
    Formula("constant", truth=lambda: 1.23456),
    Function("total", lambda k: k * (k + 1) // 2, inputs=lambda _: [{"k": 4}], hidden=[{"k": 77}]),
    Choice("quiz", correct="b", reasons={"a": "Too small."}),
]
"""


def exercises(source):
    return {each.name: each for each in declarations.load(source).exercises}


def test_the_public_copy_judges_answers_and_holds_none():
    public = declarations.public(PRIVATE)
    for secret in ("secret", "expm1", "trick", "1.234", "k + 1", "'k': 77", "Too small"):
        assert secret not in public
    given = exercises(public)
    assert labkit.assess(given["growth"], lambda x: (np.exp(x) - 1) / x).passed
    assert labkit.assess(given["growth"], lambda x: x / (np.exp(x) - 1)).cause == "reciprocal"
    assert labkit.assess(given["constant"], 1.23456).passed
    assert not labkit.assess(given["constant"], 1.2346).passed
    assert labkit.assess(given["quiz"], "a").text() == labkit.assess(given["quiz"], "b").text()


@pytest.mark.parametrize("name", ["growth", "total"])
def test_looking_up_the_public_results_fails_when_graded(name):
    given = exercises(declarations.public(PRIVATE))[name]

    def lookup(value):
        return given.truth(value)

    assert labkit.assess(given, lookup).passed
    assert not labkit.assess(exercises(PRIVATE)[name], lookup, seed=5).passed


def test_an_answer_that_public_code_also_uses_is_refused():
    shared = PRIVATE.replace("lambda x: secret_helper(x)", "secret_helper")
    with pytest.raises(ValueError, match="students could read its truth"):
        declarations.public(shared.replace('{"k": 4}', '{"k": int(secret_helper(2))}'))


def test_progress_sees_the_written_answer_in_a_hand_out_that_stands_alone(folder, capsys):
    assert main(["build"]) == 0
    path = Path("notebooks/assignment1.ipynb")
    capsys.readouterr()
    assert main(["progress", str(path)]) == 0
    assert " written " not in capsys.readouterr().out
    path.write_text(path.read_text("utf-8").replace("*Your answer here.*", "Both are uniform."))
    assert main(["progress", str(path)]) == 0
    assert "  written    one_minus_u" in capsys.readouterr().out
