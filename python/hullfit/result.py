"""What a search found."""

import base64
import functools
import html
import json
import math
import os
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from . import _core, prediction
from .arrays import Boxes, Samples, read_boxes, read_samples
from .equations import read_equations
from .prediction import Prediction
from .records import (Correlation, Coverage, Data, Emptiness, Fit, LeastSquares, Limits, Parameter, Quantity, Record,
                      ResultWarning, Rows, Volume)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class NoSolution(LookupError):
    """Something was asked of the solutions, but there is none."""

    def __init__(self, message: str = "there is no solution; print the result to see why") -> None:
        super().__init__(message)


class _Search:
    """What a result and its clusters share. It refers to neither, so that dropping them frees the paving at once."""

    def __init__(self, native: _core.Result, names: tuple[str, ...], blocks: list[str]) -> None:
        self.native = native
        self.names = names
        self.blocks = blocks
        self.equations = read_equations(native)


class _Region(Record):
    """One cluster, or all."""

    _search: _Search
    _indices: range
    _main: int | None  # The cluster whose means and standard deviations stand for the region's.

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
        return prediction.predict(self._search.native, equation, self._indices, self._main, at)


class Cluster(_Region):
    """One connected solution. `cluster["a"]` is a parameter or a derived quantity."""

    confirmed: bool
    speck: bool
    hits: int
    volume: Volume
    parameters: dict[str, Parameter]
    correlation: Correlation
    derived: dict[str, Quantity]
    outliers: dict[str, list[int]]
    least_squares: LeastSquares | None
    no_least_squares: str | None
    rows: list[Rows]

    def __getitem__(self, name: str) -> Quantity:
        return self.derived[name] if name in self.derived else self.parameters[name]

    def __repr__(self) -> str:
        limits = ", ".join(f"{name} in {list(parameter.hull)}" for name, parameter in self.parameters.items())
        return f"<hullfit.Cluster with {limits}>"


class Result(_Region):
    """The fields of the JSON result, as attributes. Printing it gives the command line's report."""

    format: int
    status: Literal["solved", "empty", "stopped"]
    fits: list[Fit]
    coverage: Coverage | None
    clusters: list[Cluster]
    empty: Emptiness | None
    warnings: list[ResultWarning]
    data: dict[str, Data]
    provenance: dict[str, Any]
    run: dict[str, Any]

    def __init__(self, native: _core.Result, names: tuple[str, ...]) -> None:
        self._fill(json.loads(native.json()))
        self._search = _Search(native, names, [fit.data for fit in self.fits])
        self._indices = range(len(self.clusters))
        self._main = _dominant(self.clusters)
        for index, cluster in enumerate(self.clusters):
            cluster._search = self._search
            cluster._indices = range(index, index + 1)
            cluster._main = index

    def __getitem__(self, name: str) -> Quantity:
        """A parameter or a derived quantity, with a hull that covers every cluster.

        The mean and the standard deviation are NaN unless one cluster has 99% of the volume, and are then its own.
        """
        if not self.clusters:
            raise NoSolution()
        parts = [cluster[name] for cluster in self.clusters]
        hulls = [part.hull for part in parts if part.hull]
        whole = Quantity()
        whole.hull = Limits(min(hull.lo for hull in hulls), max(hull.hi for hull in hulls)) if hulls else None
        whole.mean = math.nan if self._main is None else parts[self._main].mean
        whole.sd = math.nan if self._main is None else parts[self._main].sd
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
        """Draws the samples of each pair of parameters with matplotlib."""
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
        return self._search.native.text().rstrip("\n")

    def _repr_html_(self) -> str:
        figures = "".join(_figure_html(caption, svg) for caption, svg in self._search.native.figures())
        return f"<div><pre>{html.escape(repr(self))}</pre>{figures}</div>"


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
