"""A result drawn with matplotlib, which only this module needs."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .bands import curve_band, plane_band
from .equations import Equation, Side
from .prediction import predict
from .records import Floats, Minimum
from .result import Cluster, NoSolution, Result

try:
    from matplotlib import colors, pyplot, ticker
except ImportError as error:
    raise ImportError("hullfit draws with matplotlib; install it with: pip install matplotlib") from error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.gridspec import SubplotSpec

# Okabe and Ito's palette, which the colour-blind can tell apart. Later clusters are not drawn.
CLUSTER_COLOURS = ("#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
OUTLIER_COLOUR = "#D55E00"
MOST_ROWS_DRAWN = 3000
MOST_ROWS_NAMED = 30


def plot_fits(result: Result) -> "Figure":
    """One panel for each equation, three abreast, with its fit's residuals below."""
    # A density of several variables has no curve, and its rows have no residuals.
    equations = [equation for equation in result._search.equations
                 if result.fits[equation.fit].method != "likelihood" or len(equation.variables) == 1]
    if not equations:
        return plot_corner(result)
    columns = min(len(equations), 3)
    rows = math.ceil(len(equations) / columns)
    figure = pyplot.figure(figsize=(1.4 + 5 * columns, 4.8 * rows), layout="constrained")
    grid = figure.add_gridspec(rows, columns)
    for index, equation in enumerate(equations):
        _Panel(result, equation).draw(figure, grid[index])
    _add_notes(figure, result, shows_all=_is_one_solution(result))
    return figure


def plot_corner(result: Result) -> "Figure":
    """Each pair of free parameters, and on the diagonal each one's distribution or cost profile."""
    if not result.clusters:
        raise NoSolution()
    parameters = result.clusters[0].parameters
    names = [name for name, parameter in parameters.items() if not parameter.fixed] or list(parameters)
    titles = [_literal(f"{name} ({parameters[name].unit})" if parameters[name].unit else name) for name in names]
    figure = pyplot.figure(figsize=(1.5 + 2 * len(names),) * 2, layout="constrained")
    grid = figure.subplots(len(names), len(names), sharex="col", squeeze=False)
    for (row, column), axes in np.ndenumerate(grid):
        if column > row:
            axes.remove()
            continue
        for cluster, colour in zip(result.clusters, CLUSTER_COLOURS):
            if not result.minimum:
                _draw_samples(axes, cluster, names[column], names[row], colour)
            elif cluster.confirmed and not parameters[names[row]].fixed:
                _draw_costs(axes, result.minimum, cluster, names[column], names[row], colour)
        axes.locator_params(nbins=3)
        left_title = "" if column > 0 else titles[row] if row > 0 else "added cost" if result.minimum else ""
        axes.tick_params(left=column < row or bool(result.minimum), labelleft=bool(left_title))
        axes.set(xlabel=titles[column] if row == len(names) - 1 else "", ylabel=left_title)
    _add_notes(figure, result, shows_all=False)
    return figure


def _draw_samples(axes: "Axes", cluster: Cluster, across: str, up: str, colour: str) -> None:
    samples = cluster.samples
    if across != up:
        axes.plot(samples[across], samples[up], ".", color=colour, markersize=2, rasterized=True)
    elif len(samples) > 0:
        axes.hist(samples[across], _bin_edges(samples[across]), weights=samples.weight, histtype="step", color=colour)


def _draw_costs(axes: "Axes", minimum: Minimum, cluster: Cluster, across: str, up: str, colour: str) -> None:
    if across != up:
        axes.fill(*cluster.contour(across, up), facecolor=colors.to_rgba(colour, 0.25), edgecolor=colour)
        axes.plot(cluster[across].best, cluster[up].best, "+", color=colour)
    elif minimum.cost:
        values, costs = cluster.profile(across)
        axes.plot(values, costs - minimum.cost.hi, color=colour)
        axes.axhline(minimum.delta, color="black", linestyle="--", linewidth=0.8)
        axes.set_ylim(-0.06 * minimum.delta, 1.7 * minimum.delta)


def _is_one_solution(result: Result) -> bool:
    """Specks around one solution share its band."""
    return result._main is not None and (not result.minimum or len(result.clusters) == 1)


class _Panel:
    """One equation with its data."""

    def __init__(self, result: Result, equation: Equation) -> None:
        self.result = result
        self.equation = equation
        self.native = result._search.native
        self.block = result.fits[equation.fit].data
        self.data = result.data[self.block]
        self.is_density = result.fits[equation.fit].method == "likelihood"
        self.is_one_solution = _is_one_solution(result)
        shown = [result.clusters[result._main or 0]] if self.is_one_solution else result.clusters
        if result.minimum:
            shown = [cluster for cluster in shown if cluster.confirmed]
        self.clusters = list(zip(shown, CLUSTER_COLOURS))
        self.row_numbers = np.array(self.data.row_numbers or range(1, self.data.rows + 1), dtype=np.float64)
        self.is_outlier = np.isin(self.row_numbers, self._outliers())

    def draw(self, figure: "Figure", place: "SubplotSpec") -> None:
        has_residuals = bool(self.clusters and self.clusters[0][0].rows) and not self.is_density
        parts = place.subgridspec(2, 1, height_ratios=[3, 1]) if has_residuals else [place]
        axes = figure.add_subplot(parts[0])
        inputs = list(self.equation.right.variables)
        along = inputs[0] if self.equation.measured and len(inputs) == 1 else None
        is_plane = not self.equation.measured and len(self.equation.variables) == 2
        if self.is_density:
            (along,) = self.equation.variables
            axes.hist(self._measurements(along)[0], "auto", density=True, histtype="step", color="black", label="data")
            self._draw_curve(axes, self.equation.left, *axes.get_xlim())
            axes.set_ylabel("density")
        elif is_plane:
            self._draw_plane(axes)
        elif along:
            x = self._measurements(along)
            self._draw_rows(axes, x, self._measurements(str(self.equation.measured)))
            self._draw_curve(axes, self.equation.right, np.min(x[0] - x[1]), np.max(x[0] + x[2]))
            axes.set_ylabel(self.equation.measured)
        else:
            self._draw_by_row(axes)
        axes.set_title(_literal(self.block), loc="left", fontsize="medium")
        axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, fontsize="small", frameon=False, borderpad=0)
        if has_residuals:
            axes.tick_params(labelbottom=is_plane)
            axes = figure.add_subplot(parts[1], sharex=None if is_plane else axes)
            self._draw_residuals(axes, self._measurements(along)[0] if along else self.row_numbers)
        if along:
            axes.set_xlabel(along)
        elif has_residuals or not is_plane:
            self._name_rows(axes)

    def _outliers(self) -> list[int]:
        if self.result.empty:
            return [row.row for row in self.result.empty.rows_at_odds if row.data == self.block]
        if not self.clusters:
            return []
        cluster = self.clusters[0][0]
        return (cluster.outliers if self.result.minimum else cluster.beyond_chance)[self.block]

    def _measurements(self, name: str) -> Floats:
        """Three rows: the values, and the bars below and above them."""
        return self.native.measurements(self.equation.fit, self.equation.variables[name]).reshape(-1, 3).T

    def _draw_curve(self, axes: "Axes", side: Side, first: float, last: float) -> None:
        (along,) = side.variables
        grid = np.linspace(first, last, 500)
        data_lo, data_hi = axes.get_ylim()
        # A band may be unbounded, and must not shrink the data to a line.
        reach = 0.5 * (data_hi - data_lo)
        view = first, last, data_lo - reach, data_hi + reach
        for index in range(len(self.clusters)):
            self._draw_band(axes, index, *curve_band(self.native, self._members(index), side, view))
            self._draw_best(axes, index, grid, self._evaluate(side.formula, index, {along: grid}))
        view_lo, view_hi = axes.get_ylim()
        axes.set_ylim(max(view_lo, view[2]), min(view_hi, view[3]))

    def _draw_by_row(self, axes: "Axes") -> None:
        """For a constant, and for an equation with too many variables for a curve."""
        name = self.equation.measured or next(iter(self.equation.variables), None)
        rows = np.stack([self.row_numbers, 0 * self.row_numbers, 0 * self.row_numbers])
        self._draw_rows(axes, rows, self._measurements(name) if name else rows)
        axes.set_ylabel(name or "row")
        if not self.equation.measured:
            return
        at = {variable: self._measurements(variable)[0] for variable in self.equation.right.variables}
        for index, (_, colour) in enumerate(self.clusters):
            best = self._evaluate(self.equation.right.formula, index, at)
            if at:
                shown = _thinned(np.full(len(best), True))
                axes.plot(rows[0, shown], best[shown], "_", color=colour, label=self._label("best point", index))
            else:
                band = predict(self.native, self.equation, self._members(index), None, {}, by_cost=False)
                ends = self.row_numbers[[0, -1]] + [-0.5, 0.5]
                self._draw_band(axes, index, ends, band.lo, band.hi)
                self._draw_best(axes, index, ends, best.repeat(2))

    def _draw_plane(self, axes: "Axes") -> None:
        """An implicit curve is where the two sides are equal."""
        x_name, y_name = self.equation.variables
        self._draw_rows(axes, self._measurements(x_name), self._measurements(y_name))
        axes.set(xlabel=x_name, ylabel=y_name)
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        view = left, right, bottom, top
        x, y = np.meshgrid(np.linspace(left, right, 200), np.linspace(bottom, top, 200))
        at = {x_name: x.ravel(), y_name: y.ravel()}
        for index, (_, colour) in enumerate(self.clusters):
            cells = plane_band(self.native, self._members(index), self.equation, view)
            axes.imshow(cells[..., None] * np.array(colors.to_rgba(colour, 0.25)), extent=view, aspect="auto")
            axes.fill([], [], color=colour, alpha=0.25, linewidth=0, label=self._band_label(index))
            gap = self._evaluate(self.equation.left.formula, index, at)
            gap -= self._evaluate(self.equation.right.formula, index, at)
            if (gap < 0).any() and (gap > 0).any():
                axes.contour(x, y, gap.reshape(x.shape), [0], colors=colour, linewidths=1)
        if 1 / 3 < (right - left) / (top - bottom) < 3:
            axes.set_aspect("equal")

    def _band_label(self, index: int) -> str:
        minimum = self.result.minimum
        return self._label(f"{100 * minimum.confidence:g}% band" if minimum else "guaranteed band", index)

    def _draw_band(self, axes: "Axes", index: int, x: Floats, lo: Floats, hi: Floats) -> None:
        axes.fill_between(x, lo, hi, color=CLUSTER_COLOURS[index], alpha=0.25, linewidth=0,
                          label=self._band_label(index))

    def _draw_best(self, axes: "Axes", index: int, x: Floats, y: Floats) -> None:
        label = "best point" if index == 0 else None
        axes.plot(x, y, color=CLUSTER_COLOURS[index], linewidth=1, scaley=False, label=label)

    def _draw_rows(self, axes: "Axes", x: Floats, y: Floats) -> None:
        missed = "furthest from the nearest miss" if self.result.empty else self._label("outliers", 0)
        for chosen, marker, colour, label in ((~self.is_outlier, ".", "black", "data"),
                                              (self.is_outlier, "x", OUTLIER_COLOUR, missed)):
            shown = _thinned(chosen)
            if len(shown) < chosen.sum():
                label += f" ({len(shown)} of {chosen.sum()})"
            if len(shown) > 0:
                x_bars, y_bars = (np.abs(values[1:, shown]) if values[1:].any() else None for values in (x, y))
                axes.errorbar(x[0, shown], y[0, shown], y_bars, x_bars, fmt=marker, color=colour, elinewidth=0.8,
                              label=label, zorder=3)

    def _draw_residuals(self, axes: "Axes", x: Floats) -> None:
        rows = self.clusters[0][0].rows[self.equation.fit]
        axes.axhline(0, color=CLUSTER_COLOURS[0], linewidth=1)
        for chosen, marker, colour in (~self.is_outlier, ".", "black"), (self.is_outlier, "x", OUTLIER_COLOUR):
            shown = _thinned(chosen)
            axes.plot(x[shown], rows.residual[shown], marker, color=colour)
        axes.set_ylabel("residual\n" + ("(sd)" if rows.unit == "sd" else "(half-widths)"))

    def _name_rows(self, axes: "Axes") -> None:
        if self.data.labels and self.data.rows <= MOST_ROWS_NAMED:
            axes.set_xticks(self.row_numbers, [_literal(label) for label in self.data.labels], rotation=45, ha="right")
        else:
            axes.set_xlabel("row")
            axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))

    def _members(self, drawn: int) -> range:
        """The clusters that one band stands for."""
        return self.result._indices if self.is_one_solution else self.clusters[drawn][0]._indices

    def _evaluate(self, formula: int, cluster: int, at: dict[str, Floats]) -> Floats:
        """At the cluster's best point."""
        point = [parameter.best for parameter in self.clusters[cluster][0].parameters.values()]
        variables = {self.equation.variables[name]: values for name, values in at.items()}
        return self.native.evaluate(formula, point, variables, max(map(len, at.values()), default=1))

    def _label(self, what: str, cluster: int) -> str:
        return f"{what} of solution {cluster + 1}" if len(self.clusters) > 1 else what


def _thinned(chosen: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The positions of the chosen rows, or of evenly spaced ones among very many."""
    positions = np.flatnonzero(chosen)
    return positions[::max(1, math.ceil(len(positions) / MOST_ROWS_DRAWN))]


def _bin_edges(values: Floats) -> Floats:
    """A cluster may be only a few doubles wide."""
    edges: Floats = np.linspace(values.min(), np.nextafter(values.max(), math.inf), 21)
    return np.unique(edges)


def _add_notes(figure: "Figure", result: Result, shows_all: bool) -> None:
    notes = [] if result.status == "solved" else ["No solution" if result.status == "empty" else "Stopped early"]
    if any(warning.code == "minimum_unproved" for warning in result.warnings):
        notes.append("Not proved to be the best fit")
    if not shows_all and len(result.clusters) > len(CLUSTER_COLOURS):
        notes.append(f"The first {len(CLUSTER_COLOURS)} of {len(result.clusters)} solutions")
    if notes:
        figure.suptitle(". ".join(notes), fontsize="medium")


def _literal(text: str) -> str:
    """matplotlib takes what is between dollar signs for a formula."""
    return text.replace("$", r"\$")
