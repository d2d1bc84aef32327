import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import hullfit

X = np.arange(12.0)
Y = 5 * np.exp(-X / 3) + 1 + 0.05 * np.cos(X * X)
DECAY = "y = a*exp(-x/tau) + b"


def best(result):
    return [result.clusters[0].parameters[name].best for name in result.clusters[0].parameters]


def test_arrays_give_what_curve_fit_gives():
    errors = 0.02 + X / 100
    expected, _ = curve_fit(lambda x, a, tau, b: a * np.exp(-x / tau) + b, X, Y, [5, 3, 1], errors)
    assert best(hullfit.fit(DECAY, x=X, y=Y, errors=errors)) == pytest.approx(expected, rel=1e-5)


def test_a_frame_and_its_file_agree_and_the_saved_model_runs(tmp_path):
    frame = pd.DataFrame({"x": X, "y": Y})
    frame.to_csv(tmp_path / "t.csv", index=False)
    from_file = hullfit.fit(DECAY, tmp_path / "t.csv", save=tmp_path / "m.fit")
    assert best(hullfit.fit(DECAY, frame)) == best(from_file) == best(hullfit.compile(tmp_path / "m.fit").solve())


def test_the_report_says_which_ranges_the_proof_is_about():
    assert "The ranges searched were a in [-1000, 1000], tau in [0.01, 1000]," in repr(hullfit.fit(DECAY, x=X, y=Y))


def test_groups_and_dates():
    days = pd.to_datetime(["2020-01-01", "2020-01-03"] * 2)
    frame = pd.DataFrame({"lab": list("aabb"), "t": days, "y": [0, 2, 0, 6]})
    results = hullfit.fit("y = k*t", frame, by="lab", columns={"t": "t - first(t)"}, errors=0.1, ranges={"k": (0, 9)})
    assert {lab: best(result)[0] for lab, result in results.items()} == pytest.approx({"a": 1, "b": 3})


def test_guesses_are_warnings_and_faults_are_errors():
    with pytest.warns(UserWarning, match="x is taken to be time, as a guess; columns= chooses"):
        hullfit.fit("y = a*x + b", time=X, y=Y)
    with pytest.raises(hullfit.InputError, match="clip: 'some'"):
        hullfit.fit(DECAY, x=X, y=Y, clip="some")
    with pytest.raises(TypeError, match="needs data"):
        hullfit.fit(DECAY)
