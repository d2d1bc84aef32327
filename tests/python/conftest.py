from pathlib import Path

import numpy as np
import pytest

import hullfit

LINE = """
param a in [-10, 10] unit "V/s"
param b in [-10, 10]
const bar = 0.5
data d from "line.csv" { x = x; y = y within bar }
fit d: y = a*x + b with quorum all
derive total = a + b
"""


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="session")
def line():
    return hullfit.compile(LINE)


@pytest.fixture
def table():
    """The solutions for `line` are the parallelogram |b - 1| <= 0.5, |a + b - 3| <= 0.5, of area 1."""
    return {"x": np.array([0.0, 1.0]), "y": np.array([1.0, 3.0])}


@pytest.fixture
def solved(line, table):
    return line.solve(d=table)


@pytest.fixture(scope="session")
def two_solutions(examples):
    return hullfit.compile(examples / "two-solutions.fit").solve()


@pytest.fixture(scope="session")
def with_speck():
    """The solutions are [0, 1] and [1.5, 1.501]."""
    model = hullfit.compile('param m in [-9, 9]\ndata d from "none" { v in [lo, hi] }\nfit d: v = m with quorum 1')
    return model.solve({"lo": [0, 1.5], "hi": [1, 1.501]})


@pytest.fixture(scope="session")
def empty(examples):
    return hullfit.compile(examples / "gravity-2018.fit").solve()
