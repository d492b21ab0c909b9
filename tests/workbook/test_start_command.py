import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labkit.cli import main
from labkit.workbook import starting
from labkit.workbook.files import read_notebook
from labkit.workbook.starting import RECORD, deliver


def save(path, *sources, **extra):
    cells = [{"cell_type": "code", "source": source, **extra} for source in sources]
    path.write_text(json.dumps({"cells": cells}))


class Student:
    """A work folder, and the installed release of a course with one notebook."""

    def __init__(self, root):
        self.source, self.folder = root / "installed", root / "mes cours" / "été"
        self.lab = self.folder / "lab.ipynb"
        self.source.mkdir()
        self.upgrade("v1")

    def upgrade(self, version):
        save(self.source / "lab.ipynb", version)
        return self.start()

    def start(self):
        return deliver(self.source, self.folder)

    def files(self):
        paths = self.folder.glob("*.ipynb")
        return {path.stem: read_notebook(path)["cells"][0]["source"] for path in paths}


@pytest.fixture
def student(tmp_path):
    return Student(tmp_path)


def test_starting_again_keeps_an_edit_and_adds_nothing(student):
    save(student.lab, "mine")
    assert student.start().lines() == ["Kept your work in lab.ipynb."]
    assert student.files() == {"lab": "mine"}


def test_a_notebook_that_was_only_run_keeps_its_outputs_until_an_upgrade_replaces_it(student):
    save(student.lab, "v1\n", "", outputs=[{"text": "42"}], id="x", metadata={"scrolled": True})
    assert student.start().lines() == ["Every notebook is up to date."]
    assert "42" in student.lab.read_text()
    assert student.upgrade("v2").updated == ["lab.ipynb"]
    assert student.files() == {"lab": "v2"}


def test_an_upgrade_puts_the_new_copy_beside_an_edited_notebook_and_says_so_once(student):
    save(student.lab, "mine")
    assert "beside it, as lab.new.ipynb" in student.upgrade("v2").lines()[0]
    assert student.files() == {"lab": "mine", "lab.new": "v2"}
    (student.folder / "lab.new.ipynb").unlink()
    assert student.start().beside == {}
    assert student.files() == {"lab": "mine"}


def test_repeated_upgrades_reuse_an_unedited_side_copy_but_not_an_edited_one(student):
    save(student.lab, "mine")
    student.upgrade("v2")
    student.upgrade("v3")
    assert student.files() == {"lab": "mine", "lab.new": "v3"}
    save(student.folder / "lab.new.ipynb", "mine too")
    student.upgrade("v4")
    assert student.files() == {"lab": "mine", "lab.new": "mine too", "lab.new2": "v4"}


def test_renaming_a_notebook_brings_a_fresh_one(student):
    save(student.lab, "mine")
    student.lab.rename(student.folder / "old.ipynb")
    assert student.start().copied == ["lab.ipynb"]
    assert student.files() == {"old": "mine", "lab": "v1"}


def test_a_damaged_notebook_counts_as_work(student):
    student.lab.write_text('{"cells": [{"source": "half of my ans')
    assert student.upgrade("v2").beside == {"lab.ipynb": "lab.new.ipynb"}
    assert student.lab.read_text().endswith("my ans")


@pytest.mark.parametrize("record", ["", "{", "[]", '{"format": 1, "notebooks": 3}', '{"x": 1}'])
def test_a_damaged_record_costs_one_spare_copy_at_most(student, record):
    save(student.lab, "mine")
    for _ in range(2):
        (student.folder / RECORD).write_text(record)
        student.start()
    assert student.files() == {"lab": "mine", "lab.new": "v1"}


def test_a_record_in_a_later_format_is_left_alone(student):
    (student.folder / RECORD).write_text('{"format": 2}')
    with pytest.raises(ValueError, match="newer labkit"):
        student.upgrade("v2")
    assert student.files() == {"lab": "v1"}


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(st.lists(st.sampled_from(["v1", "v2", "v3", "edit", "edit copy", "forget"]), max_size=10))
def test_no_history_of_edits_and_upgrades_loses_work(steps):
    with tempfile.TemporaryDirectory() as root:
        student, edits = Student(Path(root)), {}
        for number, step in enumerate(steps):
            if step.startswith("edit"):
                name = "lab" if step == "edit" else "lab.new"
                edits[name] = f"edit {number}"
                save(student.folder / f"{name}.ipynb", edits[name])
            elif step == "forget":
                (student.folder / RECORD).unlink(missing_ok=True)
            else:
                student.upgrade(step)
            assert edits.items() <= student.files().items()
        student.upgrade("last")
        assert list(student.files().values()).count("last") == 1


def test_the_command_uses_work_and_does_not_nest_one_inside_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["start", "--no-lab"]) == 0
    monkeypatch.chdir("work")
    assert main(["start", "--no-lab"]) == 0
    expected = {path.name for path in starting.shipped().glob("*.ipynb")}
    assert {path.name for path in Path().iterdir()} == expected | {RECORD}


def test_options_after_two_dashes_go_to_jupyterlab(tmp_path, monkeypatch):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(starting, "open_lab", lambda *given, notebook: calls.append(given))
    assert main(["start", "--", "--port", "9000"]) == 0
    assert calls == [(Path("work"), ["--port", "9000"])]


def test_a_file_or_the_originals_are_refused_as_the_folder(student, capsys):
    assert main(["start", str(student.lab), "--no-lab"]) == 1
    assert capsys.readouterr().err == f"labkit: {student.lab} is a file; name a folder to work in\n"
    with pytest.raises(ValueError, match="originals"):
        deliver(student.source, student.source)
