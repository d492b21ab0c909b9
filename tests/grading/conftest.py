from dataclasses import replace

import pytest
from grading.copies import HOMEWORK

from labkit import exercises
from labkit.grading.judging import Judge
from labkit.grading.limits import Limits
from labkit.grading.runner import run_notebook
from labkit.grading.sandbox import bubblewrap
from labkit.grading.sandbox.launcher import Launcher


@pytest.fixture(scope="session")
def launcher():
    with Launcher(sandbox=bubblewrap.obstacle() is None) as shared:
        yield shared


@pytest.fixture(scope="session")
def run(launcher):
    """Mark the first and third exercises of a copy: a sampler, and a formula after it."""
    whole = exercises.of(HOMEWORK)
    wanted = ("weibull", "triangular_quantile")
    sheet = replace(whole, exercises=tuple(map(exercises.find, wanted)))
    judge = Judge(seed=7, figures=False)

    def run(copy, launcher=launcher, **limits):
        return run_notebook(copy.notebook, sheet, judge, launcher, Limits(**limits))

    return run
