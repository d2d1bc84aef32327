"""From the tables that users have to the columns that the data reader takes: doubles, or the texts of cells."""

import math
from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._core import InputError

Cells = NDArray[np.float64] | list[str]


class NamedColumns(Protocol):
    """A dict of arrays, or a pandas DataFrame."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


Table = NamedColumns | NDArray[Any]


def columns_of(table: Table, block: str) -> list[tuple[str, Cells]]:
    """A single value stands for a whole column of it."""
    columns = [(str(name), _array_of(values)) for name, values in _named_columns(table, block)]
    rows = next((len(array) for _, array in columns if array.ndim == 1), 1)
    for name, array in columns:
        if array.ndim > 1:
            raise InputError(f"the arrays for '{block}': '{name}' has the shape {array.shape}, not one dimension")
    return [(name, _cells_of(array if array.ndim == 1 else array.repeat(rows))) for name, array in columns]


def _named_columns(table: Table, block: str) -> list[tuple[Any, Any]]:
    if isinstance(table, np.ndarray):
        if table.dtype.names:
            return [(name, table[name]) for name in table.dtype.names]
        if table.ndim == 1:
            return [("", table)]
        if table.ndim == 2:
            return [("", column) for column in table.T]
    elif hasattr(table, "items") and getattr(table, "ndim", 2) == 2:
        columns = list(table.items())
        return columns + _index_columns(table, {name for name, _ in columns})
    raise TypeError(f"the table for '{block}' must be a dict of arrays, a DataFrame, an array of rows or a path, "
                    f"not this {type(table).__name__}")


def _index_columns(table: Any, taken: set[Any]) -> list[tuple[Any, Any]]:
    """The named levels of a DataFrame's index."""
    names = getattr(getattr(table, "index", None), "names", [])
    return [(name, table.index.get_level_values(level)) for level, name in enumerate(names)
            if name is not None and name not in taken]


def _array_of(values: Any) -> Any:
    """An array in which the missing values are masked."""
    if hasattr(values, "isna"):
        return np.ma.MaskedArray(np.asarray(values), np.asarray(values.isna()))  # type: ignore[no-untyped-call]
    return values if isinstance(values, np.ma.MaskedArray) else np.asarray(values)


def _cells_of(array: Any) -> Cells:
    values = np.asarray(array)
    missing = np.broadcast_to(getattr(array, "mask", False), values.shape)
    if not _fits_doubles(values):
        # Dates and complex numbers go this way too. Taken for numbers, dates are days and the others an error.
        return ["" if is_missing else _text_of(value) for value, is_missing in zip(values, missing)]
    if values.dtype.kind == "f" and values.itemsize < 8:
        # A number means its shortest decimal, and the single-precision 0.1 is not the double 0.1.
        values = values.astype(str)
    return np.where(missing, math.nan, values.astype(np.float64))


def _fits_doubles(values: NDArray[Any]) -> bool:
    if values.dtype.kind in "iu":
        return bool(np.all(np.abs(values.astype(np.float64)) < 2**53))
    return values.dtype.kind in "bf" and values.itemsize <= 8


def _text_of(value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "1" if value else "0"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)
