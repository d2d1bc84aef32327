"""What a search found."""

import base64
import functools
import html
import json
import os
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core, prediction
from ._core import InputError
from .arrays import Boxes, Samples, read_boxes, read_samples
from .equations import read_equations
from .prediction import Prediction
from .records import (Correlation, Coverage, Data, Emptiness, Fit, Floats, LeastSquares, Limits, Minimum, Parameter,
                      Quantity, Record, ResultWarning, Rows, Volume)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class NoSolution(LookupError):
    """Something was asked of the solutions, but there is none."""

    def __init__(self, message: str = "there is no solution; print the result to see why") -> None:
        super().__init__(message)


class _Search:
    """What a result and its clusters share. It refers to neither, so that dropping them frees the paving at once."""

    def __init__(self, native: _core.Result, names: tuple[str, ...], blocks: list[str], by_cost: bool) -> None:
        self.native = native
        self.names = names
        self.blocks = blocks
        self.by_cost = by_cost
        self.equations = read_equations(native)


class _Region(Record):
    """One cluster, or all."""

    _search: _Search
    _indices: range
    _main: int | None  # The cluster whose values and spreads stand for the region's.

    @property
    def samples(self) -> Samples:
        """Weighted points, with which to carry the uncertainty through any calculation."""
        return read_samples(self._search.native, self._search.names, self._indices)

    def predict(self, name: str | None = None, /, **at: ArrayLike) -> Prediction:
        """The guaranteed band of the curve, as in `predict(x=[1, 2, 5])`. Several arrays are broadcast together.

        If more than one equation has these inputs, name the measured variable first: "y", or "block.y".
        """
        equation = prediction.choose_equation(self._search.equations, self._search.blocks, name, set(at))
        if not self._indices:
            raise NoSolution()
        return prediction.predict(self._search.native, equation, self._indices, self._main, at, self._search.by_cost)


class Cluster(_Region):
    """One connected solution. `cluster["a"]` is a parameter or a derived quantity.

    Under a cost it has `cost`, and no `hits`, `volume` or `least_squares`.
    """

    confirmed: bool
    cost: Limits | None = None
    inner_box: dict[str, Limits] | None = None
    speck: bool = False
    hits: int
    volume: Volume
    parameters: dict[str, Parameter]
    correlation: Correlation
    derived: dict[str, Quantity]
    outliers: dict[str, list[int]]
    beyond_chance: dict[str, list[int]]
    least_squares: LeastSquares | None
    no_least_squares: str | None
    rows: list[Rows]

    def __getitem__(self, name: str) -> Quantity:
        return self.derived[name] if name in self.derived else self.parameters[name]

    def profile(self, name: str, points: int = 41) -> tuple[Floats, Floats]:
        """Values of a parameter across its limits, and the least cost near this solution at each. Not proved."""
        (position,) = self._free_positions([name], points)
        values, costs = np.reshape(self._search.native.profile(self._indices[0], position, points), (-1, 2)).T
        return values, costs

    def contour(self, first: str, second: str, points: int = 48) -> tuple[Floats, Floats]:
        """The outline of this solution in the plane of two parameters, at the cost of the limits. Not proved."""
        one, other = self._free_positions([first, second], points)
        across, up = np.reshape(self._search.native.contour(self._indices[0], one, other, points), (-1, 2)).T
        return across, up

    def _free_positions(self, names: list[str], points: int) -> list[int]:
        if not self._search.by_cost or not self.confirmed:
            raise InputError("profiles and contours need a confirmed solution of a fit by cost")
        free = [name for name, parameter in self.parameters.items() if not parameter.fixed]
        if len(set(names) & set(free)) < len(names):
            raise InputError(f"cannot vary {' and '.join(map(repr, names))}; choose different ones of {free}")
        if not 3 <= points <= 10_000:
            raise InputError("points must be from 3 to 10000")
        return [self._search.names.index(name) for name in names]

    def __repr__(self) -> str:
        limits = ", ".join(f"{name} in {list(parameter.hull)}" for name, parameter in self.parameters.items())
        return f"<hullfit.Cluster with {limits}>"


class Result(_Region):
    """The fields of the JSON result, as attributes. Printing it gives the command line's report."""

    format: int
    status: Literal["solved", "empty", "stopped"]
    minimum: Minimum | None = None
    fits: list[Fit]
    coverage: Coverage | None
    clusters: list[Cluster]
    empty: Emptiness | None
    warnings: list[ResultWarning]
    data: dict[str, Data]
    provenance: dict[str, Any]
    run: dict[str, Any]
    _footer = ""

    def __init__(self, native: _core.Result, names: tuple[str, ...]) -> None:
        self._fill(json.loads(native.json()))
        self._search = _Search(native, names, [fit.data for fit in self.fits], by_cost=self.format == 2)
        self._indices = range(len(self.clusters))
        self._main = 0 if self._search.by_cost and self.clusters else _dominant(self.clusters)
        for index, cluster in enumerate(self.clusters):
            cluster._search = self._search
            cluster._indices = range(index, index + 1)
            cluster._main = index

    def __getitem__(self, name: str) -> Quantity:
        """A parameter or a derived quantity, with a hull that covers every cluster.

        Under a cost, `best` and `se` are those of the best cluster. Otherwise the mean and the standard deviation are
        NaN unless one cluster has 99% of the volume, and are then its own.
        """
        if not self.clusters:
            raise NoSolution()
        parts = [cluster[name] for cluster in self.clusters]
        whole = Quantity()
        whole.hull = _joined([part.hull for part in parts])
        whole.reached = _joined([part.reached for part in parts])
        main = Quantity() if self._main is None else parts[self._main]
        if self._search.by_cost:
            whole.best, whole.se = main.best, main.se
        else:
            whole.mean, whole.sd = main.mean, main.sd
        whole.unit = parts[0].unit
        return whole

    @functools.cached_property
    def boxes(self) -> Boxes:
        """The boxes that together hold every solution."""
        return read_boxes(self._search.native, self._search.names)

    def plot(self) -> "Figure":
        """Draws each fit with matplotlib: the data, the outliers, the guaranteed band and the residuals."""
        from .plotting import plot_fits
        return plot_fits(self)

    def plot_corner(self) -> "Figure":
        """Draws each parameter and pair with matplotlib: their samples or, under a cost, profiles and contours."""
        from .plotting import plot_corner
        return plot_corner(self)

    def to_json(self, path: str | os.PathLike[str] | None = None) -> str:
        """What `--json` writes. With a path, it is also written there."""
        return _written(self._search.native.json(), path)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """The report page of `--html`. With a path, it is also written there."""
        return _written(self._search.native.html(), path)

    def to_latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """The table of `--latex`. With a path, it is also written there."""
        return _written(self._search.native.latex(), path)

    def __repr__(self) -> str:
        return self._search.native.text().rstrip("\n") + self._footer

    def _repr_html_(self) -> str:
        figures = "".join(_figure_html(caption, svg) for caption, svg in self._search.native.figures())
        return f"<div><pre style='white-space: pre; overflow-x: auto'>{html.escape(repr(self))}</pre>{figures}</div>"


def _joined(parts: list[Limits | None]) -> Limits | None:
    known = [part for part in parts if part]
    return Limits(min(part.lo for part in known), max(part.hi for part in known)) if known else None


def _dominant(clusters: list[Cluster]) -> int | None:
    """The cluster that holds nearly all of the volume, if there is one."""
    volumes = [cluster.volume.estimate for cluster in clusters]
    if len(volumes) == 1:
        return 0
    least = 0.99 * sum(volumes)
    return next((index for index, volume in enumerate(volumes) if volume > least), None)


def _figure_html(caption: str, svg: str) -> str:
    """As an image, an SVG survives a notebook's sanitiser, and its ids cannot clash with those of another cell."""
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    return (f'<figure style="margin: 1em 0"><img src="{source}" alt="" style="max-width: 100%; background: white">'
            f"<figcaption>{html.escape(caption)}</figcaption></figure>")


def _written(text: str, path: str | os.PathLike[str] | None) -> str:
    if path is not None:
        _core.write_file(os.fsencode(path), text)
    return text
