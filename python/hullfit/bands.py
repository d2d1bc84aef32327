"""The proved bands of the report page, as arrays to draw."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from . import _core
from .equations import Equation, Side
from .records import Floats

View = tuple[float, float, float, float]  # The ends of the x axis, then of the y axis.


def curve_band(native: _core.Result, clusters: Sequence[int], side: Side, view: View) -> tuple[Floats, Floats, Floats]:
    """Corners x, lo and hi. Within the view, straight lines between them hold every curve of these clusters."""
    (variable,) = side.variables.values()
    bands = [np.array(native.curve_band(cluster, side.formula, variable, view, 1 / len(clusters)))
             for cluster in clusters]
    edges = np.unique(np.concatenate([band[:, :2].ravel() for band in bands]))
    x = np.stack([edges[:-1], edges[1:]], axis=1)
    lo, hi = np.full((2, *x.shape), np.nan)
    far = max(abs(view[2]), abs(view[3])) + 1000 * (view[3] - view[2])
    for band in bands:
        strips = band[np.searchsorted(band[:, 0], x[:, 0], side="right") - 1]
        share = (x - strips[:, :1]) / (strips[:, 1:2] - strips[:, :1])
        lo = np.fmin(lo, -_upper_chords(-strips[:, 2:4], share, far))
        hi = np.fmax(hi, _upper_chords(strips[:, 4:6], share, far))
    return x.ravel(), lo.ravel(), hi.ravel()


def plane_band(native: _core.Result, clusters: Sequence[int], equation: Equation, view: View) -> NDArray[np.bool_]:
    """For each cell of the view, from the top left: whether a curve of these clusters may pass through it."""
    across, up = equation.variables.values()
    sides = equation.left.formula, equation.right.formula
    return np.array(np.any([native.plane_band(cluster, sides, (across, up), view, 1 / len(clusters))
                            for cluster in clusters], axis=0))


def _upper_chords(ends: Floats, share: Floats, far: float) -> Floats:
    """Huge ends cannot be drawn. Lowering just one would let the chord cut into the band, so both go to `far`."""
    ends = np.where((ends > far).any(axis=1, keepdims=True), far, np.maximum(ends, -far))
    chords: Floats = ends[:, :1] * (1 - share) + ends[:, 1:] * share
    return chords
