import io
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from scipy import stats

from labkit import plots
from labkit.laws import Law, Table
from labkit.timing import Timings

# Matplotlib 3.9 calls pyparsing by names that pyparsing has since deprecated.
pytestmark = pytest.mark.filterwarnings("error", "ignore:'[a-zA-Z]+' (argument is )?deprecated")

RAIN = Law(lambda x: 1 - 0.6 * np.exp(-x), support=(0, np.inf), atoms=[0])
LAWS = {
    "heavy tails": stats.cauchy(),
    "infinite density": stats.gamma(0.05),
    "discrete": stats.poisson(4),
    "wide discrete": stats.poisson(1e6),
    "one value": Table([3], [1]),
    "mixed": RAIN,
    "newer SciPy": stats.Normal(),
}
WILD = {
    "empty": [],
    "all NaN": [np.nan] * 5,
    "infinite": [np.inf, -np.inf, 1.0],
    "constant": [7.0] * 50,
    "huge": [-1.7e308, 0.5, 1.7e308],
    "tiny": [1e-320, 2e-320],
    "far away": 1e12 + np.arange(200) / 1000,
}


def blank():
    return Figure(figsize=(4, 3)).subplots()


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def bars(ax):
    heights, edges, _ = ax.patches[0].get_data()
    return heights, edges


@pytest.mark.parametrize(
    ("law", "sample"),
    [(law, list(WILD)[(i + j) % len(WILD)]) for i, law in enumerate(LAWS) for j in (0, 2, 4)],
)
def test_a_wild_sample_is_drawn_without_error_or_warning(law, sample):
    figure = Figure()
    drawers = (plots.histogram, plots.ecdf, plots.qq)
    for draw, ax in zip(drawers, plots.panels(3, figure=figure), strict=True):
        assert draw(WILD[sample], LAWS[law], ax=ax) is ax
        assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()
    assert plots.png(figure, dpi=30).startswith(b"\x89PNG")


def test_draws_that_cannot_be_shown_lower_the_bars_and_are_reported():
    draws = np.concatenate([np.linspace(0, 1, 500), [np.nan] * 250, [9.0] * 250])
    ax = plots.histogram(draws, stats.uniform(), limits=(0, 1), ax=blank())
    heights, edges = bars(ax)
    assert heights @ np.diff(edges) == pytest.approx(0.5)
    assert labels(ax)[0] == "draws\n250 NaN or infinite\n25% out of view"


def test_a_heavy_tail_does_not_squash_the_histogram():
    draws = np.random.default_rng(1).standard_cauchy(10_000)
    assert np.ptp(plots.histogram(draws, stats.cauchy(), ax=blank()).get_xlim()) < 30


def test_an_infinite_density_does_not_flatten_the_bars():
    draws = np.random.default_rng(1).chisquare(1, 10_000)
    ax = plots.histogram(draws, stats.chi2(1), ax=blank())
    assert bars(ax)[0].max() > 0.6 * ax.get_ylim()[1]


def test_a_sample_far_from_its_law_is_shown_together_with_it():
    low, high = plots.histogram(np.linspace(50, 51, 99), stats.norm(), ax=blank()).get_xlim()
    assert low < -3 and high > 50.9


def test_stems_show_shares_beside_masses_even_of_values_never_drawn():
    ax = plots.histogram([10, 30, 30, 30], Table([10, 20, 30], [0.2, 0.3, 0.5]), ax=blank())
    tips = [segment[1].tolist() for segment in ax.collections[0].get_segments()]
    assert tips == [[10, 0.25], [30, 0.75]]
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[10, 0.2], [20, 0.3], [30, 0.5]])


def test_bars_of_a_wide_discrete_law_hold_equally_many_integers():
    draws = np.random.default_rng(1).poisson(1000, 5000)
    _, edges = bars(plots.histogram(draws, stats.poisson(1000), ax=blank()))
    assert np.all(edges % 1 == 0.5) and np.ptp(np.diff(edges)) == 0


def test_the_band_has_the_width_that_the_inequality_gives():
    ax = plots.ecdf(np.linspace(0, 1, 1000), stats.uniform(), ax=blank())
    x, y = ax.collections[0].get_paths()[0].vertices.T
    half = np.abs(y - x)[(x > 0.2) & (x < 0.8)]
    np.testing.assert_allclose(2 * np.exp(-2 * 1000 * half**2), 0.01)


def test_the_qq_plot_of_a_large_sample_is_thinned_but_keeps_its_extremes():
    draws = np.random.default_rng(1).normal(size=100_000)
    shown = plots.qq(draws, stats.norm(), ax=blank()).lines[0].get_ydata()
    assert shown.size < 500
    assert {*np.sort(draws)[:5], *np.sort(draws)[-5:]} <= {*shown}


@pytest.mark.parametrize(
    ("law", "u", "x"),
    [(RAIN, 0.3, "0"), (RAIN, 0.7, "0.6931"), (stats.poisson(4), 0, "0"), (stats.norm(), 1, "inf")],
)
def test_the_inversion_picture_lands_on_the_generalised_inverse(law, u, x):
    assert plots.inversion(law, u, ax=blank()).texts[1].get_text() == f"x = {x}"


@pytest.mark.parametrize(("bound", "hatched"), [(1.2, True), (1.5, False)])
def test_only_an_envelope_below_the_target_is_hatched(bound, hatched):
    ax = plots.envelope(stats.beta(2, 2).pdf, bound, (0, 1), ax=blank())
    assert ("not covered" in labels(ax)) == hatched


def test_a_point_is_kept_when_it_is_under_the_target():
    ax = plots.envelope(stats.beta(2, 2).pdf, 2, (0, 1), x=[0.5, 0.5], u=[0.7, 0.8], ax=blank())
    kept, rejected = (line.get_xydata().tolist() for line in ax.lines[2:])
    assert (kept, rejected) == ([[0.5, 1.4]], [[0.5, 1.6]])


def test_timings_per_draw_are_divided_by_the_number_of_draws():
    result = Timings({"a": np.array([[2.0, 1.0], [50.0, 60.0]])}, (10, 100))
    ax = plots.timings(result, per_draw=True, ax=blank())
    assert ax.lines[0].get_ydata().tolist() == [0.1, 0.5]


def test_timings_at_one_setting_are_bars_of_the_best_time():
    result = Timings({"a": np.array([[2.0, 1.0]]), "b": np.array([[3.0, 4.0]])})
    assert [bar.get_width() for bar in plots.timings(result, ax=blank()).patches] == [1, 3]


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plots.inversion(stats.norm(), [0.5, 1.5]), "1.5"),
        (lambda: plots.envelope(np.exp, 1, (0, 1), x=[0.5]), "one u"),
        (lambda: plots.timings(Timings({}), per_draw=True), "per_draw"),
        (lambda: plots.show("Nothing."), "no figure"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(draw, cause):
    with pytest.raises(ValueError, match=cause):
        draw()


def test_a_picture_is_small_and_opaque_white_and_leaves_its_figure_alone():
    ax = plots.histogram(np.random.default_rng(1).normal(size=999), stats.norm(), ax=blank())
    dpi, canvas = ax.figure.dpi, ax.figure.canvas
    picture, plain = plots.png(ax.figure), io.BytesIO()
    assert (ax.figure.dpi, ax.figure.canvas) == (dpi, canvas)
    ax.figure.savefig(plain, dpi=125)
    assert len(picture) < plain.tell() / 2
    assert Image.open(io.BytesIO(picture)).convert("RGBA").getpixel((0, 0)) == (255,) * 4


def test_pale_fills_of_nearly_one_colour_stay_apart():
    figure = Figure(figsize=(2, 1))
    for ax, colour in zip(figure.subplots(1, 2), ["#cce3ee", "#ccece3"], strict=True):
        ax.set_facecolor(colour)
    picture = Image.open(io.BytesIO(plots.png(figure, dpi=100))).convert("RGB")
    assert [picture.getpixel((x, 50)) for x in (60, 145)] == [(204, 227, 238), (204, 236, 227)]


def test_show_closes_the_figure_that_it_displays(capsys):
    import matplotlib.pyplot as plt

    plots.panels(2)
    plots.show("Two empty panels.")
    assert capsys.readouterr().out == "Two empty panels.\n"
    assert plt.get_fignums() == []


def test_drawing_on_given_axes_touches_no_global_state():
    script = """
import sys, matplotlib
from matplotlib.figure import Figure
before = dict(dict.items(matplotlib.rcParams))
from labkit import laws, plots
figure = Figure()
for draw in plots.histogram, plots.ecdf, plots.qq:
    draw([0.1, 0.5], laws.Law(lambda x: x, (0, 1)), ax=figure.add_subplot())
plots.png(figure)
assert dict(dict.items(matplotlib.rcParams)) == before
assert not {"matplotlib.pyplot", "scipy.stats", "IPython"} & set(sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
