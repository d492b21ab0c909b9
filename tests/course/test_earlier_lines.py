"""A line that an earlier release handed out is not taken for a student's writing."""

import pytest

from labkit import course
from labkit.grading.intake.handout import Handout

REWORDED = [
    (
        "hw2_inversion",
        "Write a sampler by inversion. Drawing exponentials until one is small enough is another "
        "method, and earns only part of the marks.",
    ),
    (
        "hw4_adaptive",
        "*mean* number of survivors exceed $n$ by at least $z$ standard deviations:",
    ),
]


@pytest.mark.parametrize(("notebook", "line"), REWORDED)
def test_a_line_that_has_been_reworded_still_counts_as_handed_out(notebook, line):
    handout = Handout(course.of(notebook))
    assert handout.cells
    assert not any(line in cell["source"] for cell in handout.cells)
    assert handout.has(line)
    assert not handout.has(f"{line} I think so too.")
