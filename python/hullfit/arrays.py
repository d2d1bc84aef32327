"""The solution set as arrays. Parameters are in the order of `names`, and clusters are numbered from 0."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _core
from .records import Floats


@dataclass(frozen=True, eq=False)
class Samples:
    """Points of the solution set, one a row. A cluster's weights sum to 1, and make its points uniform over it.

    Under a cost most points lie near the edge instead, and the weights mean nothing.
    """

    names: tuple[str, ...]
    points: Floats
    weight: Floats
    cluster: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.weight)

    def __getitem__(self, name: str) -> Floats:
        """The values of one parameter."""
        return self.points[:, {known: column for column, known in enumerate(self.names)}[name]]


@dataclass(frozen=True, eq=False)
class Boxes:
    """Boxes from `lo` to `hi`, one a row, that together hold every solution.

    Every point of an `inner` box is a solution. A `slanted` box only surrounds its cell, which is the points
    `centre + edges @ t` within it, for t in [-1, 1]; `inner_cell` and `volume` speak of the cell. `centre` and `edges`
    have one entry for each slanted box.
    """

    names: tuple[str, ...]
    lo: Floats
    hi: Floats
    cluster: NDArray[np.int64]
    volume: Floats
    inner_cell: NDArray[np.bool_]
    slanted: NDArray[np.bool_]
    centre: Floats
    edges: Floats

    def __len__(self) -> int:
        return len(self.volume)

    @property
    def inner(self) -> NDArray[np.bool_]:
        return self.inner_cell & ~self.slanted


def read_samples(native: _core.Result, names: tuple[str, ...], clusters: range) -> Samples:
    tables = [native.samples(cluster).reshape(-1, 1 + len(names)) for cluster in clusters]
    rows = np.concatenate([np.empty((0, 1 + len(names))), *tables])
    owners = np.repeat(np.array(clusters, dtype=np.int64), [len(table) for table in tables])
    return Samples(names, rows[:, 1:], rows[:, 0], owners)


def read_boxes(native: _core.Result, names: tuple[str, ...]) -> Boxes:
    facts, limits, centres, edges = native.boxes()
    cluster, inner, slanted, volume = facts.reshape(-1, 4).T
    size = len(names)
    limits = limits.reshape(-1, size, 2)
    return Boxes(names, limits[..., 0], limits[..., 1], cluster.astype(np.int64), volume, inner != 0, slanted != 0,
                 centres.reshape(-1, size), edges.reshape(-1, size, size))
