"""Attributes, arrays and predictions, against answers known from algebra."""

import json
import math
import subprocess
import typing

import numpy as np
import pytest

import hullfit
from hullfit.records import Record


def assert_encloses_tightly(limits, exact):
    (lo, hi), (exact_lo, exact_hi) = np.array(limits), np.array(exact)
    assert np.all(lo <= exact_lo) and np.all(hi >= exact_hi)
    assert np.all(hi - lo <= 1.05 * (exact_hi - exact_lo))


ONLY_OF_COSTS = {"Result": {"minimum"}, "Fit": {"method", "clip", "scale"}, "Cluster": {"cost"}, "Parameter": {"se"},
                 "Quantity": {"reached", "best", "se"}}
ONLY_ON_REQUEST = {"inner_box"}


def assert_mirrors(value, plain):
    if isinstance(value, Record):
        declared = {name for name in typing.get_type_hints(type(value)) if name[0] != "_"}
        assert declared - ONLY_ON_REQUEST - ONLY_OF_COSTS.get(type(value).__name__, set()) <= plain.keys()
        for name in plain:
            assert_mirrors(getattr(value, name), plain[name])
    elif isinstance(plain, dict):
        assert list(value) == list(plain)
        assert_mirrors(list(value.values()), list(plain.values()))
    elif isinstance(plain, list):
        for item, plain_item in zip(value, plain, strict=True):
            assert_mirrors(item, plain_item)
    else:
        assert value == plain or (plain is None and not math.isfinite(value))


def test_attributes_mirror_the_json(examples, solved, two_solutions, empty):
    for result in solved, two_solutions, empty, hullfit.compile(examples / "gravity.fit").solve():
        assert_mirrors(result, json.loads(result.to_json()))


def test_parameters_and_derived_quantities_by_name(solved):
    assert_encloses_tightly(solved["a"].hull, (1, 3))
    assert_encloses_tightly(solved["total"].hull, (2.5, 3.5))
    assert solved["a"].unit == "V/s"
    assert solved.clusters[0].correlation["a"]["b"] == pytest.approx(-math.sqrt(0.5), abs=0.03)


def test_null_becomes_infinite_or_none():
    result = hullfit.compile("param x in [0, 1]\nrequire x <= 0.5\nderive big = 1/x\nderive no = log(x - 2)").solve()
    assert result["big"].hull.hi == math.inf
    assert result["no"].hull is None and math.isnan(result["no"].mean)


def test_a_second_solution_cannot_be_overlooked(two_solutions):
    both = two_solutions["frequency"]
    assert both.hull.lo < 3 and both.hull.hi > 7 and math.isnan(both.mean)
    assert sorted(round(cluster["frequency"].mean) for cluster in two_solutions.clusters) == [3, 7]


def test_a_speck_widens_the_limits_but_leaves_the_mean(with_speck):
    assert len(with_speck.clusters) == 2
    assert with_speck["m"].hull == pytest.approx((0, 1.501), abs=1e-6)
    assert [with_speck["m"].mean, with_speck.predict().mean] == pytest.approx([0.5, 0.5], abs=0.01)


def test_an_empty_result(empty):
    assert (empty.status, empty.empty.hits, len(empty.samples), empty.boxes.lo.shape) == ("empty", 7, 0, (0, 1))
    for ask in lambda: empty["G"], empty.predict, empty.plot_corner:
        with pytest.raises(hullfit.NoSolution, match="no solution"):
            ask()


def test_samples_are_uniform_over_the_solutions(solved):
    samples = solved.samples
    assert np.abs([samples["b"] - 1, samples["a"] + samples["b"] - 3]).max() <= 0.5 + 1e-12
    assert samples.weight.sum() == pytest.approx(1)
    assert samples.weight @ samples.points == pytest.approx([2, 1], abs=0.03)


def test_samples_and_boxes_know_their_cluster(two_solutions):
    for index, cluster in enumerate(two_solutions.clusters):
        lo, hi = cluster["frequency"].hull
        own = two_solutions.samples["frequency"][two_solutions.samples.cluster == index]
        assert np.array_equal(own, cluster.samples["frequency"]) and lo <= own.min() <= own.max() <= hi
        assert two_solutions.boxes.lo[two_solutions.boxes.cluster == index, 0].min() == pytest.approx(lo, abs=1e-3)


@pytest.mark.parametrize("x0", [0, 1000])
def test_boxes_cover_the_solutions_and_inner_ones_hold_nothing_else(line, x0):
    boxes = hullfit.compile(line.source.replace("b in [-10, 10]", "b in [-1e4, 1e4]")).solve(
        {"x": [x0, x0 + 1], "y": [1, 3]}).boxes
    to_curve = np.array([[x0, x0 + 1], [1, 1]])
    solutions = np.random.default_rng(1).uniform([0.5, 2.5], [1.5, 3.5], (200, 2)) @ np.linalg.inv(to_curve)
    assert all(((boxes.lo <= point) & (point <= boxes.hi)).all(axis=1).any() for point in solutions)
    assert 0.9 < boxes.volume[boxes.inner_cell].sum() <= 1 <= boxes.volume.sum()
    inner_cells = boxes.inner_cell[boxes.slanted]
    corners = np.concatenate([boxes.lo[boxes.inner], boxes.hi[boxes.inner],
                              (boxes.centre + boxes.edges @ [1, -1])[inner_cells]])
    assert np.abs(corners @ to_curve - [1, 3]).max() <= 0.5 + 1e-6


def test_the_band_of_a_line(solved):
    band = solved.predict(x=[0, 0.5, 2])
    assert_encloses_tightly([band.lo, band.hi], [[0.5, 1.5, 3.5], [1.5, 2.5, 6.5]])
    assert band.mean == pytest.approx([1, 2, 5], abs=0.03)
    assert band.sd[0] == pytest.approx(12**-0.5, rel=0.05)
    assert (band.name, solved.predict(x=2).lo.shape, solved.predict(x=[]).lo.shape) == ("y", (), (0,))


def test_the_band_is_the_command_lines(examples):
    output = subprocess.check_output(["hullfit", "solve", examples / "line.fit", "--predict", "x=0:8:9", "--json", "-"])
    expected = json.loads(output)["clusters"][0]["predictions"][0]
    band = hullfit.compile(examples / "line.fit").solve().predict(x=range(9))
    assert np.column_stack([band.lo, band.hi]).tolist() == expected["hull"]
    assert (band.mean.tolist(), band.sd.tolist()) == (expected["mean"], expected["sd"])


def test_the_band_of_a_result_covers_all_its_clusters(two_solutions):
    band = two_solutions.predict(t=0.05)
    assert band.lo < -1.1 and band.hi > 1.1 and np.isnan(band.mean)
    means = sorted(cluster.predict(t=0.05).mean for cluster in two_solutions.clusters)
    assert means == pytest.approx([-1.17, 1.17], abs=0.05)


def test_choosing_among_equations_and_broadcasting():
    result = hullfit.compile("""
        param k in [0, 10]
        data d from "none" { s = s; t = t; u = u within 0.1; v = v within 0.1 }
        fit d { u = k*s + t; sqrt(k*s*t) = v }
    """).solve({"s": 1, "t": 1, "u": 5, "v": 2})
    assert result.predict("u", t=[0, 1, 2], s=[[1], [2]]).mean == pytest.approx(np.array([[4, 5, 6], [8, 9, 10]]), 0.01)
    assert result.predict("d.v", s=[4, -4], t=1).hi == pytest.approx([4.05, math.nan], 0.01, nan_ok=True)
    with pytest.raises(hullfit.InputError, match=r"several equations match.*predict\('d.u', s=..., t=...\)"):
        result.predict(s=1, t=1)
    with pytest.raises(hullfit.InputError, match="no equation matches"):
        result.predict("u", s=1)
    with pytest.raises(hullfit.InputError, match="'t' has a value that is not finite"):
        result.predict("u", s=1, t=math.nan)


def test_json_is_written_whole_or_not_at_all(solved, tmp_path):
    assert solved.to_json(tmp_path / "result.json") == (tmp_path / "result.json").read_text()
    with pytest.raises(hullfit.InputError, match="absent"):
        solved.to_json(tmp_path / "absent" / "result.json")
