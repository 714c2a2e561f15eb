"""The chapters' own cells, run on planted studies: a criterion must fail where its claim is false."""

from pathlib import Path

import nbformat
import numpy as np
import pytest
import xarray as xr

from eolib import analysis, chapter, theory
from eolib.studies.catalogue import SWEPT_TAUS

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


def axis(name, values):
    return xr.DataArray(values, {name: values}, name)


N = axis("n", [1022, 2046, 4094, 8190])
TAU = axis("tau", list(SWEPT_TAUS))
A = axis("sweeps", 2.0 ** np.arange(-2, 10))
LONG = axis("sweeps", 2.0 ** np.arange(9, 14))


def noise(law="normal", **sizes):
    draws = getattr(np.random.default_rng(len(sizes)), law)(size=(N.size, *sizes.values()))
    return xr.DataArray(draws, {"n": N} | {dim: range(size) for dim, size in sizes.items()})


@pytest.fixture
def judge(monkeypatch):
    """The verdicts of a chapter, by claim, if `planted(name)` were the cuts of each study."""

    def run(number, planted):
        verdicts = {}
        monkeypatch.setattr(chapter, "display", lambda *_, **__: None)
        monkeypatch.setattr(chapter.plots, "use_style", lambda: None)
        monkeypatch.setattr(
            chapter, "verdicts", lambda *some: verdicts.update({v.claim: v.verdict for v in some})
        )
        monkeypatch.setattr(
            chapter.Book,
            "load",
            lambda _, name, ranking=None, **__: planted(name + "_exact" * (ranking == "exact")),
        )
        names = {}
        for cell in nbformat.read(next(NOTEBOOKS.glob(f"0{number}_*.ipynb")), as_version=4).cells:
            shows = "mystnb" in cell.metadata or {"remove-input", "explorer"} & set(
                cell.metadata.get("tags", [])
            )
            simulates = "eolib.tau_eo" in cell.source or "eolib.Search" in cell.source
            if cell.cell_type == "code" and not shows and not simulates:
                exec(cell.source, names)
        return lambda words: next(verdict for claim, verdict in verdicts.items() if words in claim)

    return run


def direct(cuts, instances):
    return (cuts + 0 * noise(instance=instances)).expand_dims(["alpha", "run", "budget"])


def variants_with(factors, shifts):
    """Studies whose variant, the end of their name, multiplies the cuts and shifts the best τ."""

    def planted(name):
        variant = name.rpartition("_")[2]
        luck = 1 + 0.001 * noise(instance=8, run=2, tau=TAU.size).assign_coords(tau=TAU)
        cuts = (1 + 20 * (TAU - 1.4 - shifts.get(variant, 0)) ** 2) * luck
        if "trial" in name:
            cuts[{"tau": -1}] = factors["free"] * luck.isel(tau=-1)  # the parameter-free rule
        factor = factors.get(name.replace("_trial", ""), factors.get(variant, 1))
        return (N * factor * cuts).expand_dims("sweeps")

    return planted


REMARKS = (
    "parameter-free",
    "λ = g",
    "λ = −b",
    "start helps",
    "does less",
    "may hurt",
    "same best τ",
    "similar",
)


def test_true_remarks_on_the_algorithm_pass(judge):
    factors = {"free": 1.2, "good": 3, "bad": 1.2, "geometric_cluster": 0.6, "trivalent_cluster": 1.05}
    found = judge(2, variants_with(factors, {}))
    assert [found(claim) for claim in REMARKS] == ["reproduced"] * len(REMARKS)


def test_false_remarks_fail_when_each_variant_has_its_own_best_tau(judge):
    factors = {"free": 0.9, "good": 1.2, "bad": 0.9, "cluster": 0.9, "geometric_cluster": 1.1, "exact": 0.8}
    found = judge(2, variants_with(factors, {"good": 0.2, "bad": 0.2, "exact": -0.1}))
    assert [found(claim) for claim in REMARKS] == ["differs"] * len(REMARKS)


def sweeps_with(best_tau, depth=1.0, rise_by=0.0):
    """Studies whose cuts are least at `best_tau`, or `rise_by` higher under one reading of ties."""

    def planted(name):
        if name.endswith("direct"):
            return direct(0.1 * N, 8)
        least = best_tau + rise_by * name.endswith("rise")
        return N * (
            0.1
            + depth * (TAU - least) ** 2
            + 1e-4 * noise(instance=8, run=2, tau=TAU.size).assign_coords(tau=TAU)
            + 0 * A
        )

    return planted


def test_eq_6_passes_where_it_holds_and_fails_where_it_only_crosses_the_data(judge):
    holds = judge(3, sweeps_with(theory.asymptotic_tau(N, A)))
    assert holds("Eq. 6 estimates") == holds("rises as log A") == "reproduced"
    crosses = judge(3, sweeps_with(theory.asymptotic_tau(N, 128)))
    assert crosses("Eq. 6 estimates") == crosses("rises as log A") == crosses("edge") == "differs"


def test_a_straight_rise_passes_and_has_no_breakdown(judge):
    found = judge(4, sweeps_with(1 + (3 + 0.15 * np.log2(A)) / np.log2(N)))
    for claim in ("distinct", "falls with N", "rises with", "linear in log A", "tends to 1"):
        assert found(claim) == "reproduced"
    assert found("breaks down") == "differs"


@pytest.mark.parametrize("shape", [A / 512, (1 - 8 / A).clip(0)], ids=["linear in A", "saturating"])
def test_a_bent_rise_of_the_same_height_fails(judge, shape):
    found = judge(4, sweeps_with(1.2 + 0.01 * np.log2(N) + 0.08 * shape))
    assert found("rises with") == "reproduced"
    assert found("linear in log A") == found("falls with N") == found("tends to 1") == "differs"


def test_a_curve_that_only_falls_has_no_distinct_minimum(judge):
    assert judge(4, sweeps_with(2.5))("distinct") == "differs"


def test_a_best_tau_that_depends_on_ties_decides_nothing(judge):
    assert judge(4, sweeps_with(1.3))("about 1.3") == "reproduced"
    assert judge(4, sweeps_with(1.3, rise_by=0.2))("about 1.3") == "inconclusive"


def curves_with(z=1.0, nu=1.0, law="normal", averaging=-0.5):
    """Studies that need a time of N^z, and whose instances scatter by `law`, as N^averaging."""

    def planted(name):
        size = N / 2900
        luck = 1 + 0.01 * size**averaging * noise(law, instance=32)
        optimum = 0.116 * N * size ** (1 / nu - 1) * luck
        if name.endswith("direct"):
            return direct(optimum, 32)
        excess = 0.6 * (A * size ** (1 - z)) ** -0.4
        cuts = optimum * (1 + excess + 0.001 * noise(instance=32, run=4))
        return cuts * (1 + (TAU - 1.4) ** 2) if "sweep" in name else cuts.expand_dims("tau")

    return planted


def test_a_true_collapse_passes(judge):
    found = judge(5, curves_with())
    for claim in ("collapses", "ν = 1", "O(N)", "self-averaging", "normally"):
        assert found(claim) == "reproduced"
    assert found("differ widely") == "differs"
    assert found("widens") != "reproduced"


@pytest.mark.parametrize(
    ("planted", "claims"),
    [
        (curves_with(z=1.2, law="exponential"), ["O(N)", "normally"]),
        (curves_with(z=1.6, law="uniform"), ["collapses", "normally"]),
        (curves_with(nu=1.1, averaging=0.5), ["collapses", "ν = 1", "self-averaging"]),
    ],
)
def test_a_false_collapse_fails(judge, planted, claims):
    found = judge(5, planted)
    assert [found(claim) for claim in claims] == ["differs"] * len(claims)


def table_with(changes=None, when_rising=None):
    """Studies that follow Eq. 10 with Table I's values times `changes`, or `when_rising` under those ties."""

    def planted(name):
        fit = theory.TABLE_I.loc[name.partition("_")[0]].to_xarray()
        for key, factor in ((name.endswith("rise") and when_rising) or changes or {}).items():
            fit[key] = fit[key] * factor
        cuts = N * analysis.convergence(fit, A) * (1 + 0.005 * noise(instance=32, run=2))
        return cuts * (1 + (TAU[::4] - 1.4) ** 2) if "sweep" in name else cuts.expand_dims("tau")

    return planted


FITTED = ("m̃ for random", "m̃ for trivalent", "C for random", "C for trivalent", "γ ≈ 0.4")
ENERGIES = ("−0.845(1)", "earlier EO", "annealing", "replica")


@pytest.mark.parametrize(
    ("changes", "failing"),
    [
        ({}, []),
        ({"amplitude": 1.4}, ["C for random", "C for trivalent"]),
        ({"gamma": 1.1}, ["γ ≈ 0.4"]),
        ({"limit": 1.05}, ["m̃ for random", "m̃ for trivalent", "−0.845(1)", "earlier EO", "annealing"]),
        ({"limit": 0.93}, ["m̃ for random", "m̃ for trivalent", "−0.845(1)", "earlier EO", "replica"]),
    ],
)
def test_only_the_values_of_table_i_that_are_wrong_fail(judge, changes, failing):
    found = judge(6, table_with(changes))
    for claim in FITTED + ENERGIES:
        assert found(claim) == ("differs" if claim in failing else "reproduced"), claim


def test_a_wrong_value_does_not_pass_because_the_ties_widen_its_error(judge):
    found = judge(6, table_with({"limit": 1.04}, when_rising={"limit": 0.96}))
    assert found("m̃ for random") == found("m̃ for trivalent") == found("−0.845(1)") == "inconclusive"


@pytest.mark.parametrize(("above", "scatter", "outcome"), [(1.0, 0.02, "reproduced"), (1.3, 2.0, "differs")])
def test_the_right_exponent_does_not_make_runs_near_optimal(judge, above, scatter, outcome):
    def planted(name):
        optimum = N**0.5 * (1 + 0.01 * noise(instance=16))
        if name.endswith("direct"):
            return direct(optimum, 16)
        times = LONG if name.endswith(("long", "cluster")) else LONG[:1]
        luck = scatter * noise("uniform", instance=16, run=16)
        return (optimum * (above + luck) + 0 * times).expand_dims("tau")

    found = judge(7, planted)
    assert found("ν ≈ 2") == "reproduced"
    assert found("near-optimal") == found("few restarts") == outcome
