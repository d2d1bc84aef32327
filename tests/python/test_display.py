"""Figures and the notebook display."""

import base64
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot

import hullfit

MARKUP = """
param m in [0, 10] unit "<b>$\\x$"
data d from "none" { v = v +- 0.1; label name }
fit d: v = m
"""


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def drawn(figure):
    """What the legend of the first panel names."""
    figure.canvas.draw()
    handles, labels = figure.axes[0].get_legend_handles_labels()
    return dict(zip(labels, handles))


def test_a_curve_has_its_data_bars_and_band(solved):
    figure = solved.plot()
    parts = drawn(figure)
    points, _, (bars,) = parts["data"]
    assert points.get_xydata() == pytest.approx(np.array([[0, 1], [1, 3]]))
    assert bars.get_segments()[1] == pytest.approx(np.array([[1, 2.5], [1, 3.5]]))
    x, y = parts["guaranteed band"].get_paths()[0].vertices.T
    assert np.abs(y - (2 * x + 1)) == pytest.approx(0.5, abs=0.05)
    best = [solved.clusters[0][name].best for name in "ab"]
    assert parts["best point"].get_ydata() == pytest.approx(np.polyval(best, parts["best point"].get_xdata()))
    assert (figure.axes[0].get_ylabel(), figure.axes[1].get_xlabel()) == ("y", "x")


def test_a_constant_marks_its_outliers_by_name(examples):
    figure = hullfit.compile(examples / "gravity.fit").solve().plot()
    assert list(drawn(figure)["outliers"][0].get_xdata()) == [1, 4, 5, 9, 11]
    assert figure.axes[1].get_xticklabels()[0].get_text() == "NIST-82"


def test_an_implicit_curve_is_drawn_in_the_plane(examples):
    result = hullfit.compile(examples / "circle.fit").solve()
    collections = result.plot().axes[0].collections
    points = np.concatenate([path.vertices for c in collections for path in c.get_paths() if len(path) > 10])
    radii = np.hypot(*(points - [result["x0"].mean, result["y0"].mean]).T)
    assert radii == pytest.approx(result["radius"].mean, rel=0.1)


def test_the_band_of_an_implicit_curve_holds_those_of_the_samples(examples):
    result = hullfit.compile(examples / "circle.fit").solve()
    (image,) = result.plot().axes[0].images
    shaded, (left, right, bottom, top) = image.get_array()[..., 3] > 0, image.get_extent()
    samples, angle = result.samples, np.linspace(0, 2 * np.pi, 200)[:, None]
    across = (samples["x0"] + samples["radius"] * np.cos(angle) - left) / (right - left)
    down = (top - samples["y0"] - samples["radius"] * np.sin(angle)) / (top - bottom)
    seen = (0 < across) & (across < 1) & (0 < down) & (down < 1)
    assert shaded[(down[seen] * shaded.shape[0]).astype(int), (across[seen] * shaded.shape[1]).astype(int)].all()
    assert 0 < shaded.mean() < 0.2


def test_a_band_holds_a_peak_far_narrower_than_its_strips():
    result = hullfit.compile("""
        param h in [0, 9]
        data d from "none" { x = x; y = y within 0.1 }
        fit d: y = h*(1 + exp(-(1e5*(x - 0.3217))^2)) with quorum all
    """).solve({"x": [0, 0.5, 1], "y": [1, 1, 1]})
    (outline,) = drawn(result.plot())["guaranteed band"].get_paths()
    assert outline.contains_point((0.3217, 2.19)) and not outline.contains_point((0.7, 1.2))


def test_clusters_are_told_apart(two_solutions):
    assert {"guaranteed band of solution 1", "guaranteed band of solution 2"} <= drawn(two_solutions.plot()).keys()
    pair = two_solutions.plot_corner().axes[1]
    assert (pair.get_xlabel(), pair.get_ylabel()) == ("frequency (Hz)", "amplitude (V)")
    assert sorted(round(line.get_xdata().mean()) for line in pair.lines) == [3, 7]


def test_a_speck_shares_the_band_of_its_solution(with_speck):
    band = drawn(with_speck.plot())["guaranteed band"].get_paths()[0].vertices[:, 1]
    assert band.min() <= 0 and band.max() >= 1.501


def test_an_empty_result_shows_the_rows_at_odds(empty):
    marked = drawn(empty.plot())["furthest from the nearest miss"][0].get_xdata()
    assert set(marked) == {row.row for row in empty.empty.rows_at_odds}


def test_many_rows_are_thinned_and_say_so(line):
    x = np.linspace(0, 1, 6000)
    assert "data (3000 of 6000)" in drawn(line.solve({"x": x, "y": 2 * x + 1}).plot())


def test_a_model_without_data_is_drawn_as_its_solutions():
    figure = hullfit.compile("param x in [0, 2]\nrequire x^2 = 2").solve().plot()
    assert [axes.get_xlabel() for axes in figure.axes] == ["x"]


def test_a_notebook_shows_the_report_and_the_figures_of_the_page(solved):
    display, page = solved._repr_html_(), solved.to_html()
    assert repr(solved).splitlines()[0] in display
    images = [base64.b64decode(text).decode() for text in re.findall(r'base64,([^"]+)', display)]
    assert len(images) == 3
    for image in images:
        assert ElementTree.fromstring(image).tag == "{http://www.w3.org/2000/svg}svg" and image in page


def test_the_latex_table(solved, tmp_path):
    solved.to_latex(tmp_path / "table.tex")
    assert r"\begin{tabular}" in (tmp_path / "table.tex").read_text()


def test_labels_and_units_stay_text():
    result = hullfit.compile(MARKUP).solve({"v": [1, 1, 5], "name": ["a", r"$\nonsense$", "<script>"]})
    assert "outliers" in drawn(result.plot())
    result.plot_corner().canvas.draw()
    page = result._repr_html_()
    assert "<script>" not in page and "<b>" not in page and "lt;script" in page
