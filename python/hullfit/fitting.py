"""From a formula and a table to a result in one call."""

import os
import re
import warnings
from collections.abc import Mapping
from typing import Any, overload

from . import _core
from .model import FilePath, run_search, set_options
from .result import Result
from .tables import Table, columns_of

_SEARCH_OPTIONS = ("tolerance", "effort", "threads", "time_limit", "memory_limit")
_MODEL_OPTIONS = ("method", "clip", "confidence", "sheet", "table", "skip", "separator", "decimal", "encoding", "dates")


@overload
def fit(formula: str, data: Table | FilePath | None = None, /, *, by: None = None, **options: Any) -> Result: ...
@overload
def fit(formula: str, data: Table | FilePath | None = None, /, *, by: str, **options: Any) -> dict[str, Result]: ...


def fit(formula: str, data: Table | FilePath | None = None, /, *, by: str | None = None,
        **options: Any) -> Result | dict[str, Result]:
    """Fits a formula by least squares, with no starting guess: `fit("y = a*exp(-x/tau) + b", x=x, y=y)`.

    The columns are keyword arguments, or `data` is a DataFrame, a dict of arrays or a path. Other names of the formula
    are the unknowns. Their ranges are chosen wide, and are printed with the result.

    `errors` gives standard deviations by name: a number, an array, a column's name or a text such as "2%"; one of these
    alone is for the measured name. `ranges={"a": (0, 10)}`, `columns={"t": "time (s)"}` and `constants={"g": 9.81}`
    say what names mean. `save` is a path for the model that was run. With `by`, the name of a column, there is a
    result for each of its texts. The other options are those of `hullfit fit`, such as `clip=3.5` or `sheet="Run 2"`.

    Raises `InputError` for a fault in the formula, the data or the options, and `Interrupted` after Ctrl-C.
    """
    search_options = {name: options.pop(name, None) for name in _SEARCH_OPTIONS}
    save = options.pop("save", None)
    if save is not None and (by is not None or not isinstance(data, (str, os.PathLike))):
        raise TypeError("save= writes one model that names its table, so it needs a path for the data, and no by=")
    draft = _draft_of(formula, data, by, save, options)
    for note in draft.notes():
        warnings.warn(re.sub(r"(?<=; )--(column|error|range)\b", r"\1s=", note), stacklevel=2)

    def solve(part: _core.Draft) -> Result:
        request = _core.Request()
        set_options(request, **search_options)
        result = run_search(request, lambda: part.fit(request), tuple(part.parameters))
        result._footer = f"\n\nThe ranges searched were {result._search.native.ranges()}. ranges= sets others."
        return result

    if by is not None:
        return {group: solve(draft.of_group(group)) for group in draft.groups}
    result = solve(draft)
    if save is not None:
        _core.write_file(os.fspath(save), result._search.native.source())
    return result


def _draft_of(formula: str, data: Table | FilePath | None, by: str | None, save: FilePath | None,
              options: dict[str, Any]) -> _core.Draft:
    """What is left of `options` after the known ones are columns."""
    request = _core.FitRequest()
    request.formula = formula
    set_options(request, by=by, **{name: options.pop(name, None) for name in _MODEL_OPTIONS})
    request.columns = {name: str(value) for name, value in (options.pop("columns", None) or {}).items()}
    request.constants = {name: str(value) for name, value in (options.pop("constants", None) or {}).items()}
    request.ranges = {name: ":".join(map(str, value)) if isinstance(value, (tuple, list)) else str(value)
                      for name, value in (options.pop("ranges", None) or {}).items()}
    request.errors = _error_texts(options.pop("errors", None), options)

    if isinstance(data, (str, os.PathLike)):
        if options:
            raise TypeError(f"fit() has no option '{next(iter(options))}', and a file cannot take further columns")
        if save is not None:
            request.model_path = os.fsencode(save)
        request.read_table(os.fsencode(data))
    elif data is None and not options:
        raise TypeError("fit() needs data: columns such as x=x, y=y, a DataFrame, or a path")
    else:
        request.set_columns(([] if data is None else columns_of(data, "d")) + columns_of(options, "d"))
    return request.draft()


def _error_texts(errors: Any, columns: dict[str, Any]) -> dict[str, str]:
    """An array of errors becomes one more of the columns."""
    if errors is None:
        return {}
    texts = {}
    for name, error in (errors if isinstance(errors, Mapping) else {"": errors}).items():
        if isinstance(error, str) or getattr(error, "ndim", None) == 0 or not hasattr(error, "__len__"):
            texts[name] = str(error)
        else:
            texts[name] = f"error of {name}".strip()
            columns[texts[name]] = error
    return texts
