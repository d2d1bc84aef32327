"""The guaranteed band of an explicit equation."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._core import InputError
from .equations import Equation
from .records import Floats


@dataclass(frozen=True, eq=False)
class Prediction:
    """Every solution's curve lies between `lo` and `hi`; they are NaN where none is defined.

    `mean` and `sd` are over the points of one cluster. Of several they are NaN, unless one has 99% of the volume.
    Under a cost there are `best` and its standard error `se` instead, of the best cluster.
    """

    name: str
    at: dict[str, Floats]
    lo: Floats
    hi: Floats
    mean: Floats
    sd: Floats
    best: Floats = field(default_factory=lambda: np.empty(0))
    se: Floats = field(default_factory=lambda: np.empty(0))


def choose_equation(equations: list[Equation], blocks: list[str], name: str | None, given: set[str]) -> Equation:
    """The one explicit equation that has these inputs and this name. `blocks` names the data of each fit."""
    explicit = [(f"{blocks[equation.fit]}.{equation.measured}", equation)
                for equation in equations if equation.measured]
    if not explicit:
        raise InputError("cannot predict: no equation has a measured variable alone on one side")
    matches = [equation for full_name, equation in explicit
               if name in (None, equation.measured, full_name) and equation.right.variables.keys() == given]
    if len(matches) != 1:
        calls = [", ".join([repr(full_name), *(f"{variable}=..." for variable in equation.right.variables)])
                 for full_name, equation in explicit]
        cause = "several equations match" if matches else "no equation matches"
        raise InputError(f"cannot predict: {cause}; the model offers predict({') and predict('.join(calls)})")
    return matches[0]


def predict(native: _core.Result, equation: Equation, clusters: range, main: int | None,
            at: dict[str, ArrayLike], by_cost: bool) -> Prediction:
    """The band over all of `clusters`, with the moments of `main`."""
    names = list(equation.right.variables)
    arrays = np.broadcast_arrays(*(np.asarray(at[name], dtype=np.float64) for name in names))
    for name, array in zip(names, arrays):
        if not np.isfinite(array).all():
            raise InputError(f"cannot predict: '{name}' has a value that is not finite")
    shape = arrays[0].shape if arrays else ()
    points = np.reshape(arrays, (len(names), math.prod(shape))).T.tolist()

    lo, hi, mean, sd = np.full((4, len(points)), math.nan)
    for cluster in clusters:
        band = np.reshape(native.enclose(cluster, equation.right.formula, points), (-1, 4)).T
        lo, hi = np.fmin(lo, band[0]), np.fmax(hi, band[1])
        if cluster == main:
            mean, sd = band[2:]
    lo, hi, mean, sd = (values.reshape(shape) for values in (lo, hi, mean, sd))
    absent = np.full(shape, math.nan)
    figures = (absent, absent, mean, sd) if by_cost else (mean, sd, absent, absent)
    return Prediction(str(equation.measured), dict(zip(names, arrays)), lo, hi, *figures)
