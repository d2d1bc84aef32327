"""Fits by cost: against iminuit and lmfit on the examples' data, and as Python shows them."""

import json
import math

import lmfit
import numpy as np
import pytest
from iminuit import Minuit
from matplotlib import pyplot
from scipy import optimize, special

import hullfit

ONE_SIGMA = 0.682689492137


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def columns(path):
    """The numbers of an example's table, whether it is a file of its own or inline."""
    lines = [line.split(",") for line in path.read_text().splitlines() if line[:1].isdigit()]
    return np.array(lines, dtype=float).T


def solve(path, options):
    source = path.read_text().replace('"data/', f'"{path.parent}/data/')
    return hullfit.compile(source.replace("with method", f"with {options}, method")).solve()


def assert_agree(found, best, se, lo, hi):
    """Our limits hold the other program's, to its accuracy, and are within the tolerance of them."""
    width = hi - lo
    assert found.best == pytest.approx(best, abs=2e-3 * width)
    assert found.se == pytest.approx(se, rel=0.02)
    assert lo - 0.015 * width <= found.hull.lo <= lo + 2e-3 * width
    assert hi - 2e-3 * width <= found.hull.hi <= hi + 0.015 * width


def assert_agrees_with_minos(result, cost, **start):
    minuit = Minuit(cost, **start)
    minuit.errordef, minuit.tol = 1, 1e-4
    minuit.migrad().hesse().minos()
    assert minuit.valid and result.minimum.proved
    assert result.minimum.cost.hi == pytest.approx(minuit.fval, abs=1e-4)
    for name in start:
        best, errors = minuit.values[name], minuit.merrors[name]
        assert_agree(result[name], best, minuit.errors[name], best + errors.lower, best + errors.upper)


def test_counts_agree_with_minos(examples):
    t, n = columns(examples / "data/muons.csv")

    def deviance(height, lifetime, background):
        return 2 * special.kl_div(n, height * np.exp(-t / lifetime) + background).sum()

    result = solve(examples / "counts.fit", f"confidence {ONE_SIGMA}")
    assert_agrees_with_minos(result, deviance, height=40, lifetime=2, background=1)


def test_a_measured_constant_agrees_with_minos(examples):
    current, voltage = columns(examples / "systematic.fit")

    def chi2(R, offset, gain):
        return np.sum(((voltage - gain * R * current / 1000 - offset) / 0.005) ** 2) + ((gain - 1) / 0.005) ** 2

    result = solve(examples / "systematic.fit", f"confidence {ONE_SIGMA}")
    assert_agrees_with_minos(result, chi2, R=470, offset=0.01, gain=1)


def test_a_density_agrees_with_minos():
    x = np.random.default_rng(1).normal(3, 0.5, 40).round(3)
    result = hullfit.compile(f"""
        param mu in [-10, 10]
        param s in [0.05, 10]
        data d from "none" {{ x = x }}
        fit d: exp(-(x - mu)^2/(2*s^2))/(s*sqrt(2*pi)) with method likelihood, confidence {ONE_SIGMA}
    """).solve({"x": x})
    assert_agrees_with_minos(result, lambda mu, s: np.sum(((x - mu) / s) ** 2 + np.log(2 * np.pi * s**2)), mu=3, s=0.5)
    assert result.minimum.p_value is None
    assert result.plot().axes[0].get_ylabel() == "density"


@pytest.fixture(scope="module")
def enzyme(examples):
    return hullfit.compile(examples / "no-bars.fit").solve()


@pytest.fixture(scope="module")
def classical(examples):
    c, v = columns(examples / "no-bars.fit")
    start = lmfit.Parameters()
    start.add_many(("Vmax", 200), ("K", 0.1))
    minimizer = lmfit.Minimizer(lambda p: v - p["Vmax"] * c / (p["K"] + c), start)
    return minimizer, minimizer.minimize()


def test_an_unknown_scale_agrees_with_lmfit(enzyme, classical):
    minimizer, fit = classical
    assert enzyme.fits[0].scale == pytest.approx(math.sqrt(fit.redchi), rel=1e-6)
    assert (enzyme.minimum.dof, enzyme.format) == (fit.nfree, 2)
    assert enzyme.clusters[0].correlation["K"]["Vmax"] == pytest.approx(fit.params["K"].correl["Vmax"], abs=1e-3)
    errors = {name: (parameter.value, parameter.stderr) for name, parameter in fit.params.items()}
    for name, ((_, lo), _, (_, hi)) in lmfit.conf_interval(minimizer, fit, sigmas=[0.95]).items():
        assert_agree(enzyme[name], *errors[name], lo, hi)


def test_errors_are_propagated_to_derived_quantities_and_predictions(enzyme, classical):
    fit = classical[1]
    top, half = fit.params["Vmax"].value, fit.params["K"].value
    band = enzyme.predict(c=0.3)
    for best, se, value, slopes in [
            (enzyme["efficiency"].best, enzyme["efficiency"].se, top / half, [1 / half, -top / half**2]),
            (band.best, band.se, top * 0.3 / (half + 0.3), [0.3 / (half + 0.3), -top * 0.3 / (half + 0.3) ** 2])]:
        assert best == pytest.approx(value, rel=1e-4)
        assert se == pytest.approx(math.sqrt(slopes @ fit.covar @ slopes), rel=1e-3)
    assert band.lo < band.best - 2 * band.se and band.best + 2 * band.se < band.hi
    assert math.isnan(band.mean) and math.isnan(enzyme["K"].sd)


def test_the_period_is_found_where_curve_fit_goes_astray(examples):
    t, v = columns(examples / "data/velocities.csv")

    def wobble(t, frequency, a, b, offset):
        return a * np.sin(2 * np.pi * frequency * t) + b * np.cos(2 * np.pi * frequency * t) + offset

    local, _ = optimize.curve_fit(wobble, t, v, [1 / 5, 50, 50, 0])
    result = hullfit.compile(examples / "period.fit").solve()
    assert result.minimum.proved and len(result.clusters) == 1
    assert result["period"].hull.lo < 4.231 < result["period"].hull.hi
    assert np.sum(((v - wobble(t, *local)) / 8) ** 2) > 10 * result.minimum.cost.hi


def test_a_profile_rises_by_delta_at_the_limits(enzyme):
    values, costs = enzyme.clusters[0].profile("K")
    rise = np.interp(enzyme["K"].hull, values, costs) - enzyme.minimum.cost.hi
    assert rise == pytest.approx(enzyme.minimum.delta, rel=0.05)
    across, _ = enzyme.clusters[0].contour("K", "Vmax")
    assert (across.min(), across.max()) == pytest.approx(enzyme["K"].hull, rel=0.01)


@pytest.mark.parametrize("names", [("K", "K"), ("K", "efficiency"), ("K", "nothing")])
def test_a_contour_needs_two_free_parameters(enzyme, names):
    with pytest.raises(hullfit.InputError, match="cannot vary"):
        enzyme.clusters[0].contour(*names)


def test_counted_hits_have_no_profile(solved):
    assert solved.minimum is None and math.isnan(solved["a"].se)
    with pytest.raises(hullfit.InputError, match="fit by cost"):
        solved.clusters[0].profile("a")


def test_every_display_suits_a_cost(enzyme):
    assert "95% band" in enzyme.plot().axes[0].get_legend_handles_labels()[1]
    assert [axes.get_ylabel() for axes in enzyme.plot_corner().axes] == ["added cost", "K (ppm)", ""]
    assert "cost profile" in enzyme.to_html()
    assert r"best (s.e.) & 95\% limits" in enzyme.to_latex()
    assert json.loads(enzyme.to_json())["fits"][0]["method"] == "least_squares"
