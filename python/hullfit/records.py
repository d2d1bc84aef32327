"""The objects of the JSON result (docs/command-line.md) as Python objects.

The annotations drive the conversion. A null number becomes NaN, unless None is allowed for; a null end of a hull
becomes an infinity; fields that are not annotated stay as JSON has them. A default stands for a field that only
results of hits, or only results of costs, have.
"""

import functools
import math
import types
import typing
from typing import Any, Literal, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Correlation = dict[str, dict[str, float]]
AnyRecord = TypeVar("AnyRecord", bound="Record")


class Limits(NamedTuple):
    lo: float
    hi: float


class Record:
    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items() if not name.startswith("_"))
        return f"{type(self).__name__}({fields})"

    def _fill(self: AnyRecord, fields: dict[str, Any]) -> AnyRecord:
        annotations = _annotations_of(cast(Any, type(self)))
        vars(self).update({name: _convert(value, annotations.get(name)) for name, value in fields.items()})
        return self


class Coverage(Record):
    """The least chance that the truth is a solution, by kind of noise."""

    unknown: float
    normal: float


class Fit(Record):
    """How one fit was solved. The fields from `quorum` on exist only where hits were counted."""

    data: str
    rows: int
    method: Literal["hits", "least_squares", "poisson", "likelihood"] = "hits"
    clip: float | None = None
    scale: float | None = None
    quorum: int
    extension: float
    coverage: Coverage | None
    approximate: str | None
    noise: Literal["unknown", "normal"]
    outliers: int
    confidence: float | None
    best_proved: bool | None


class Minimum(Record):
    """`cost` encloses the least cost. The solutions are the points that cost at most `delta` more."""

    cost: Limits | None
    proved: bool
    delta: float
    confidence: float
    confidence_exact: bool
    joint: bool
    dof: int | None
    p_value: float | None


class Moments(Record):
    mean: float = math.nan
    sd: float = math.nan


class Quantity(Moments):
    """`hull` is guaranteed, and None if the quantity is defined nowhere; `reached` is spanned by proved solutions.

    A fit by cost gives `best` and its standard error `se`. Counted hits give the solutions' `mean` and spread `sd`.
    """

    hull: Limits | None
    reached: Limits | None = None
    best: float = math.nan
    se: float = math.nan
    unit: str | None


class Parameter(Quantity):
    hull: Limits
    by_hits: Moments
    fixed: bool


class Volume(Record):
    lower: float
    estimate: float
    upper: float


class Estimate(Record):
    value: float
    sd: float


class LeastSquares(Record):
    """The classical fit to the rows that are not outliers; not guaranteed."""

    parameters: dict[str, Estimate]
    correlation: Correlation
    chi2: float
    dof: int
    rows: int
    inside_hull: bool


class Rows(Record):
    """The rows of one fit. `hit` has a letter for each: always, sometimes or never; a clipped row is never."""

    data: str
    at: Literal["mean", "best"]
    unit: Literal["sd", "half_width", "cost"]
    hit: str
    residual: Floats


class RowAtOdds(Record):
    data: str
    row: int
    label: str | None
    residual: float


class Face(Record):
    parameter: str
    end: Literal["lower", "upper"]


class Emptiness(Record):
    """Why there is no solution."""

    hits: int
    hits_at_most: int
    point: dict[str, float] | None
    extension: float | None
    extension_too_small: float | None
    extension_point: dict[str, float] | None
    constraints: Literal["contradictory", "conflicting", "not_to_blame", "unknown"]
    rows_at_odds: list[RowAtOdds]
    faces: list[Face]


class ResultWarning(Record):
    code: str
    message: str


class Data(Record):
    """The rows of one data block that took part. `row_numbers` is None if they simply run from 1."""

    rows: int
    row_numbers: list[int] | None
    labels: list[str] | None


@functools.cache
def _annotations_of(record: type) -> dict[str, Any]:
    return typing.get_type_hints(record)


def _convert(value: Any, annotation: Any) -> Any:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (types.UnionType, typing.Union):
        return None if value is None else _convert(value, arguments[0])
    if origin is list:
        return [_convert(item, arguments[0]) for item in value]
    if origin is dict:
        return {name: _convert(item, arguments[1]) for name, item in value.items()}
    if annotation == Floats:
        return np.array(value, dtype=np.float64)
    if annotation is float:
        return math.nan if value is None else float(value)
    if annotation is Limits:
        return Limits(-math.inf if value[0] is None else value[0], math.inf if value[1] is None else value[1])
    if origin is None and isinstance(annotation, type) and issubclass(annotation, Record):
        return annotation()._fill(value)
    return value
