"""The interface of python/bindings.cpp. Tables of numbers are flat, row after row."""

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
# The ends of a plot's x axis, then of its y axis.
_View = tuple[float, float, float, float]
# A formula's node, and the data variables in it.
_Side = tuple[int, list[int]]


class InputError(ValueError):
    ...


class Request:
    def set_file(self, block: str, path: bytes, /) -> None: ...
    def set_columns(self, block: str, columns: list[tuple[str, _Floats | list[str]]], /) -> None: ...
    def set_covariance(self, path: str, text: str, /) -> None: ...
    def set_option(self, name: str, text: str, /) -> None: ...
    def interrupt(self) -> None: ...


class Result:
    def json(self) -> str: ...
    def text(self) -> str: ...
    def html(self) -> str: ...
    def latex(self) -> str: ...
    def source(self) -> str: ...
    def ranges(self) -> str: ...
    def variables(self) -> list[str]: ...

    def figures(self) -> list[tuple[str, str]]:
        """The caption and the SVG of each."""

    def equations(self) -> list[tuple[int, _Side, _Side, bool]]:
        """The fit, the two sides, and whether the left one is a measured variable that the right one lacks."""

    def enclose(self, cluster: int, formula: int, points: list[list[float]], /) -> list[list[float]]:
        """Rows of lower limit, upper limit, and mean and standard deviation, or best value and standard error."""

    def evaluate(self, formula: int, parameters: list[float], variables: dict[int, _Floats], count: int, /) -> _Floats:
        """In plain floating point."""

    def measurements(self, fit: int, variable: int, /) -> _Floats:
        """Rows of value, bar below and bar above."""

    def curve_band(self, cluster: int, formula: int, variable: int, view: _View, share: float, /) -> list[list[float]]:
        """For each strip: its two ends, the lower limit at each, and the upper. `share` is its part of the effort."""

    def plane_band(self, cluster: int, sides: tuple[int, int], variables: tuple[int, int], view: _View, share: float,
                   /) -> list[list[bool]]:
        """For each cell of the view, from the top left: whether the equation may hold in it."""

    def profile(self, cluster: int, parameter: int, count: int, /) -> list[list[float]]:
        """Rows of value and cost."""

    def contour(self, cluster: int, first: int, second: int, count: int, /) -> list[list[float]]:
        """Rows of the two parameters' values."""

    def samples(self, cluster: int, /) -> _Floats:
        """Rows of weight and parameters."""

    def boxes(self) -> tuple[_Floats, _Floats, _Floats, _Floats]:
        """Rows of cluster, inner, slanted and volume; the limits; the centres and the edges of slanted cells."""


class Draft:
    parameters: list[str]
    groups: list[str]

    def notes(self) -> list[str]: ...
    def of_group(self, group: str, /) -> "Draft": ...
    def fit(self, request: Request, /) -> Result: ...


class FitRequest:
    formula: str
    model_path: str | bytes
    columns: dict[str, str]
    errors: dict[str, str]
    ranges: dict[str, str]
    constants: dict[str, str]

    def set_option(self, name: str, text: str, /) -> None: ...
    def read_table(self, path: bytes, /) -> None: ...
    def set_columns(self, columns: list[tuple[str, _Floats | list[str]]], /) -> None: ...
    def draft(self) -> Draft: ...


class Model:
    def parameters(self) -> list[str]: ...
    def data(self) -> list[str]: ...
    def covariances(self) -> list[str]: ...
    def solve(self, request: Request, constants: dict[str, str], rewritten: bool, /) -> Result: ...


def version() -> str: ...
def read_model(path: bytes, /) -> str: ...
def compile(path: bytes, text: str, constants: dict[str, str], rewrite: bool, /) -> Model: ...
def write_file(path: bytes, text: str, /) -> None: ...
