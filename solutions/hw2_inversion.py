"""Homework 2: inversion and transformations, on targets that the labs do not sample."""

from labkit.checks import NORMALS, Formula, Inversion, Sampler, Written
from labkit.laws import Law, stats


def _rising(u: float, mode: float) -> float:
    """Where the area reaches u under a density that keeps the left side's slope for ever."""
    return stats.powerlaw.ppf(u, 2, scale=mode**0.5)


EXERCISES = [
    Sampler(
        "weibull",
        law=lambda shape, scale: stats.weibull_min(shape, scale=scale),
        cases=[
            {"shape": 2.5, "scale": 8.0},
            {"shape": 0.7, "scale": 2.0},
            {"shape": 1.6, "scale": 0.4},
        ],
        method=Inversion(),
        suspects={
            "[power not inverted] Which power undoes raising to the "
            "power `shape`?": lambda shape, scale: stats.weibull_min(1 / shape, scale=scale),
            "[scale inside the root] Is `scale` inside the root, when it "
            "belongs outside?": lambda shape, scale: stats.weibull_min(
                shape, scale=scale ** (1 / shape)
            ),
            "[exponent without brackets] Does your exponent need brackets? Python reads `y ** 1 "
            "/ k` as `y / k`.": (lambda shape, scale: stats.expon(scale=scale / shape)),
            "[root left out] Did you leave out the step that "
            "undoes the power?": lambda shape, scale: stats.expon(scale=scale),
        },
        hint="Put your formula for x back into F. Does u come out?",
        own_quantile=True,
        points=2,
    ),
    Sampler(
        "pareto",
        law=lambda alpha, minimum: stats.pareto(alpha, scale=minimum),
        cases=[
            {"alpha": 3.0, "minimum": 2.0},
            {"alpha": 0.8, "minimum": 50.0},
            {"alpha": 1.7, "minimum": 0.3},
        ],
        method=Inversion(),
        suspects={
            "[exponent with the wrong sign] Has your exponent lost "
            "its minus sign?": lambda alpha, minimum: stats.powerlaw(alpha, scale=minimum),
            "[power not inverted] Which power undoes raising to the "
            "power `alpha`?": lambda alpha, minimum: stats.pareto(1 / alpha, scale=minimum),
            "[minimum inside the root] Is `minimum` inside the root, without its power `alpha`?": (
                lambda alpha, minimum: stats.pareto(alpha, scale=minimum ** (1 / alpha))
            ),
            "[density inverted] Did you solve f(x) = u? Inversion needs the CDF, so integrate "
            "first.": lambda alpha, minimum: stats.pareto(
                alpha + 1, scale=(alpha * minimum**alpha) ** (1 / (alpha + 1))
            ),
            "[density's exponent kept] Did you keep the density's exponent? Integrating changes "
            "it.": (lambda alpha, minimum: stats.pareto(alpha + 1, scale=minimum)),
        },
        hint="Is your CDF 0 at `minimum`, and is its derivative the density?",
        own_quantile=True,
        points=2,
    ),
    Formula(
        "triangular_quantile",
        truth=lambda u, mode: stats.triang.ppf(u, mode),
        ranges={"u": (0.001, 0.999), "mode": (0.05, 0.95)},
        suspects={
            "[second piece missing] That formula holds left of the mode. Where is the second "
            "piece?": lambda u, mode: _rising(u, mode),
            "[pieces joined at 1/2] Do you change pieces at u = 1/2? How much area lies left of "
            "the mode?": (
                lambda u, mode: _rising(u, mode) if u < 0.5 else 1 - _rising(1 - u, 1 - mode)
            ),
            "[CDF in place of its inverse] That is the CDF. Have you solved "
            "F(x) = u for x?": lambda u, mode: stats.triang.cdf(u, mode),
        },
        hint="Do your two pieces meet at u = F(mode), and do both give `mode` there?",
        own_quantile=True,
        points=2,
    ),
    Sampler(
        "laplace",
        law=lambda mu, b: stats.laplace(mu, b),
        cases=[{"mu": 1.0, "b": 2.0}, {"mu": -3.0, "b": 0.4}, {"mu": 10.0, "b": 5.0}],
        method=Inversion(),
        suspects={
            "[shifted before scaling] Did you shift by `mu` before scaling by `b`?": lambda mu, b: (
                stats.laplace(mu * b, b)
            ),
        },
        hint="Each side holds half the probability. Do both branches give `mu` at u = 1/2?",
        own_quantile=True,
        points=3,
    ),
    Sampler(
        "geometric",
        law=lambda p: stats.geom(p),
        cases=[{"p": 0.3}, {"p": 0.8}, {"p": 0.06}],
        method=Inversion(),
        suspects={
            "[success not counted] Are you counting only the failures? The successful attempt "
            "counts too.": (lambda p: stats.geom(p, loc=-1)),
            "[p and 1 − p swapped] Did you swap the chances of success and failure?": lambda p: (
                stats.geom(1 - p)
            ),
        },
        hint="Do you return the smallest whole number k with F(k) ≥ u?",
        own_quantile=True,
        points=3,
    ),
    Sampler(
        "truncated_exponential",
        law=lambda rate, upper: stats.truncexpon(rate * upper, scale=1 / rate),
        cases=[
            {"rate": 0.5, "upper": 3.0},
            {"rate": 4.0, "upper": 0.2},
            {"rate": 1.5, "upper": 2.5},
        ],
        method=Inversion(),
        suspects={
            "[upper ignored] Where does `upper` enter your formula?": lambda rate, upper: (
                stats.expon(scale=1 / rate)
            ),
            "[capped at upper] Your draws pile up at `upper`. Did you cap the long lifetimes, "
            "not exclude them?": (
                lambda rate, upper: Law(stats.expon(scale=1 / rate).cdf, (0, upper), atoms=[upper])
            ),
            "[rate missing from the constant] Is `rate` missing from the probability of failing "
            "by `upper`?": (lambda rate, upper: stats.truncexpon(upper, scale=1 / rate)),
        },
        hint="Does your quantile function give 0 at u = 0, and reach `upper` only at u = 1?",
        own_quantile=True,
        points=2,
    ),
    Sampler(
        "fisher_f",
        law=lambda k1, k2: stats.f(k1, k2),
        cases=[{"k1": 3, "k2": 5}, {"k1": 1, "k2": 4}, {"k1": 6, "k2": 2}],
        draws=[NORMALS],
        bars=["scipy.stats.ppf", "scipy.stats.isf"],
        suspects={
            "[not divided by degrees of freedom] Did you divide each sum by its degrees of "
            "freedom?": lambda k1, k2: stats.betaprime(k1 / 2, k2 / 2),
            "[added before squaring] Do you square the sum of the normals? Square each one "
            "first.": lambda k1, k2: stats.f(1, 1),
            "[k1 and k2 swapped] Are `k1` and `k2` the right way round?": lambda k1, k2: stats.f(
                k2, k1
            ),
        },
        hint="Does every draw get k1 + k2 normals of its own, each squared before it is added?",
        points=2,
    ),
]

WRITTEN = [
    Written(
        "truncation",
        "(a) Prove that Q(F(a) + U(F(b) − F(a))) has the distribution of X given a < X ≤ b. "
        "(b) Describe the CDF of min(X, b) for an exponential X, say why it is not the truncated "
        "exponential's, and give the share of draws equal to b when λ = b = 1.",
        points=2,
    ),
    Written(
        "benchmark",
        "Two F samplers were timed once each, at n = 100 and k1 = k2 = 2, with SciPy's import "
        "charged to inversion. (a) Give two reasons to distrust the timings, with remedies. "
        "(b) How does each method's work grow with n, k1 and k2, and where might inversion win?",
        points=2,
    ),
]
