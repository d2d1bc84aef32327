"""Compiling and solving."""

import ctypes
import json
import os
import pickle
import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import hullfit

# Paving a sphere this finely would never end.
ENDLESS = """
param x in [-2, 2] resolution 1e-9
param y in [-2, 2] resolution 1e-9
param z in [-2, 2] resolution 1e-9
require x^2 + y^2 + z^2 <= 1
"""


def answer(text):
    return {name: value for name, value in json.loads(text).items() if name != "run"}


def command_line(*arguments):
    return subprocess.run(["hullfit", *arguments], capture_output=True, text=True)


@pytest.mark.parametrize("name", ["gravity", "gravity-2018", "line", "circle", "two-solutions", "global-fit"])
def test_gives_the_command_lines_answer_bit_for_bit(examples, name, tmp_path):
    path = examples / f"{name}.fit"
    report = command_line("solve", path, "--json", tmp_path / "result.json").stdout
    result = hullfit.compile(path).solve()
    assert answer(result.to_json()) == answer((tmp_path / "result.json").read_text())
    assert f"{result}\n" == report


def test_options_mean_what_they_do_on_the_command_line(line, tmp_path):
    model, data = tmp_path / "line.fit", tmp_path / "other.csv"
    model.write_text(line.source)
    data.write_text("x,y\n0,1\n1,3\n")
    expected = command_line("solve", model, "--data", f"d={data}", "--set", "bar=0.1", "--tolerance", "0.1%",
                            "--effort", "2", "--no-rewrite", "--json", "-").stdout
    result = hullfit.compile(str(model), rewrite=False).solve(
        d=data, constants={"bar": 0.1}, tolerance=0.001, effort=2, threads=1, time_limit="5m", memory_limit=2**30)
    assert answer(result.to_json()) == answer(expected)
    assert (result.run["threads"], result.run["time_limit"], result.run["memory_limit"]) == (1, 300, 2**30)


def test_a_constant_in_an_exponent_can_be_set_and_is_not_remembered():
    model = hullfit.compile("const n = 2\nparam x in [0, 100]\nrequire x^n = 64")
    assert model.solve(constants={"n": 3})["x"].hull == pytest.approx((4, 4))
    assert model.solve()["x"].hull == pytest.approx((8, 8))


def test_a_model_finds_its_data_after_a_change_of_directory(examples, monkeypatch, tmp_path):
    monkeypatch.chdir(examples)
    model = hullfit.compile("gravity-2018.fit")
    monkeypatch.chdir(tmp_path)
    assert model.solve().fits[0].rows == 16


def test_a_model_can_be_pickled(line, table, solved):
    copy = pickle.loads(pickle.dumps(line))
    assert (copy.parameters, copy.data) == (("a", "b"), ("d",))
    assert copy.solve(table)["a"].hull == solved["a"].hull


def test_a_model_error_has_the_compilers_message(tmp_path):
    path = tmp_path / "bad.fit"
    path.write_text("param tau in [0, 1]\nrequire tua > 0\n")
    with pytest.raises(hullfit.InputError, match="bad.fit:2:9: error: unknown name 'tua'") as caught:
        hullfit.compile(path)
    assert str(caught.value).strip() == command_line("check", path).stderr.strip()


@pytest.mark.parametrize("path", ["absent.fit", os.fsdecode(b"absent\xff.fit")], ids=["plain", "not UTF-8"])
def test_a_missing_model_is_named(path):
    with pytest.raises(hullfit.InputError, match="absent"):
        hullfit.compile(path)


@pytest.mark.parametrize("options, error, message", [
    ({"tolerance": 2}, hullfit.InputError, "tolerance: '2' is not a share"),
    ({"threads": 0}, hullfit.InputError, "threads: '0' is not a whole number"),
    ({"effort": float("nan")}, hullfit.InputError, "effort: 'nan' is not a positive number"),
    ({"constants": {"baz": 1}}, hullfit.InputError, "'baz'"),
    ({"constants": {"bar": "wide"}}, hullfit.InputError, "wide"),
    ({"treads": 2}, TypeError, "no option or data block 'treads'"),
    ({"d": "line.csv"}, TypeError, "two tables for 'd'"),
])
def test_bad_options_are_refused(line, table, options, error, message):
    with pytest.raises(error, match=message):
        line.solve(table, **options)


def test_columns_are_not_taken_for_tables(line, table):
    with pytest.raises(TypeError, match="put columns in a dict"):
        line.solve(table["x"], table["y"])


def test_threads_can_share_a_model(line):
    model = hullfit.compile(line.source)
    tables = [{"x": [0, 1], "y": [1, 1 + slope]} for slope in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(model.solve, tables))
    assert [answer(result.to_json()) for result in together] == [answer(line.solve(t).to_json()) for t in tables]


def test_the_callers_rounding_mode_changes_nothing(line, table, solved):
    libm, upward = ctypes.CDLL("libm.so.6"), 0x800
    libm.fesetround(upward)
    try:
        text = hullfit.compile(line.source).solve(table).to_json()
        assert libm.fegetround() == upward
    finally:
        libm.fesetround(0)
    assert answer(text) == answer(solved.to_json())


def test_a_time_limit_gives_a_stopped_result():
    result = hullfit.compile(ENDLESS).solve(time_limit=0.05)
    assert (result.status, result.run["stop"]) == ("stopped", "time_limit")


def test_other_threads_run_during_a_search_and_ctrl_c_stops_it():
    model = hullfit.compile(ENDLESS)
    start = time.process_time()

    def press_ctrl_c_once_it_is_searching():
        while time.process_time() < start + 0.3:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    # A process started in the background ignores the signal.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c_once_it_is_searching).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        model.solve(time_limit=60)
    signal.signal(signal.SIGINT, previous)
    result = caught.value.result
    assert (result.status, result.run["stop"]) == ("stopped", "interrupted")
    assert result["x"].hull.lo <= -1 and result["x"].hull.hi >= 1


def test_an_inner_box_is_given_when_asked_for():
    disc = hullfit.compile("param a in [-2, 2]\nparam b in [-2, 2]\nrequire a^2 + b^2 <= 1")
    assert disc.solve().clusters[0].inner_box is None
    a, b = disc.solve(inner_box=True).clusters[0].inner_box.values()
    assert max(a.lo**2, a.hi**2) + max(b.lo**2, b.hi**2) <= 1
    assert (a.hi - a.lo) * (b.hi - b.lo) > 1.96


def test_a_covariance_can_be_an_array():
    model = hullfit.compile("""
        param a in [-10, 10]
        data d from "absent.csv" { y = y }
        fit d: y = a with method least_squares, covariance "c.csv"
    """)
    a = model.solve({"y": [1, 3]}, covariances={"c.csv": [[1, 0.5], [0.5, 1]]})["a"]
    assert (a.best, a.se) == pytest.approx((2, 0.75**0.5))
    with pytest.raises(hullfit.InputError, match="is 1 by 2, but the fit uses 2 rows"):
        model.solve({"y": [1, 3]}, covariances={"c.csv": [1, 1]})
    with pytest.raises(TypeError, match="no covariance 'C.csv'"):
        model.solve({"y": [1, 3]}, covariances={"C.csv": [[1, 0], [0, 1]]})
