"""Compiling a model and solving it."""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from .result import Result
from .tables import Table, columns_of

FilePath = str | os.PathLike[str]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is coarse, but still holds every solution."""

    def __init__(self, result: Result) -> None:
        super().__init__("the search was stopped; this exception's .result still holds every solution")
        self.result = result


class Model:
    """A compiled model, which can be solved any number of times, also by several threads at once.

    `parameters` and `data` are the names of its parameters and of its data blocks, in the order of `source`.
    """

    def __init__(self, source: str, path: str, rewrite: bool) -> None:
        self.source = source
        self._path = path
        self._rewrite = rewrite
        self._compiled = self._compile({})
        self.parameters = tuple(self._compiled.parameters())
        self.data = tuple(self._compiled.data())

    def __repr__(self) -> str:
        return f"<hullfit.Model with parameters {list(self.parameters)} and data {list(self.data)}>"

    def __reduce__(self) -> tuple[type["Model"], tuple[str, str, bool]]:
        return Model, (self.source, self._path, self._rewrite)

    def solve(
        self,
        /,
        *tables: Table | FilePath,
        constants: Mapping[str, float | str] | None = None,
        covariances: Mapping[str, ArrayLike] | None = None,
        inner_box: bool = False,
        tolerance: float | str | None = None,
        effort: float | None = None,
        threads: int | None = None,
        time_limit: float | str | None = None,
        memory_limit: int | str | None = None,
        **named_tables: Table | FilePath,
    ) -> Result:
        """Finds every solution.

        Give a data block its table by name or by position: a dict of arrays, a DataFrame, an array or a path. A block
        that is given none reads what the model names. `constants` replaces the values of some `const`s, and
        `covariances={"c.csv": matrix}` the file after a fit's `covariance`. The other options are those of the command
        line, such as `tolerance=0.001` or `time_limit="5m"`.

        Raises `InputError` for a fault in the data or the options, and `Interrupted` after Ctrl-C. That there is no
        solution is an answer, not an error: see `Result.status`.
        """
        request = _core.Request()
        for block, table in self._tables_by_block(tables, named_tables).items():
            if isinstance(table, (str, os.PathLike)):
                request.set_file(block, os.fsencode(table))
            else:
                request.set_columns(block, columns_of(table, block))
        for path, matrix in (covariances or {}).items():
            if path not in self._compiled.covariances():
                raise TypeError(f"the model has no covariance '{path}'; it has {self._compiled.covariances()}")
            rows = np.atleast_2d(np.asarray(matrix, dtype=float)).tolist()
            request.set_covariance(path, "\n".join(" ".join(map(repr, row)) for row in rows))
        set_options(request, tolerance=tolerance, effort=effort, threads=threads, time_limit=time_limit,
                    memory_limit=memory_limit, inner_box=bool(inner_box))
        numerals = {name: str(value) for name, value in (constants or {}).items()}
        # A constant may be built into the code, as an exponent or an option.
        compiled = self._compile(numerals) if numerals else self._compiled
        return run_search(request, lambda: compiled.solve(request, numerals, self._rewrite), self.parameters)

    def _compile(self, constants: dict[str, str]) -> _core.Model:
        return _core.compile(os.fsencode(self._path), self.source, constants, self._rewrite)

    def _tables_by_block(self, tables: tuple[Table | FilePath, ...],
                         named: dict[str, Table | FilePath]) -> dict[str, Table | FilePath]:
        blocks = f"the model's data blocks are {list(self.data)}"
        if len(tables) > len(self.data):
            raise TypeError(f"solve() got {len(tables)} tables, but {blocks}; put columns in a dict: {{'x': x, ...}}")
        by_position = dict(zip(self.data, tables))
        for name in named:
            if name not in self.data:
                raise TypeError(f"solve() has no option or data block '{name}'; {blocks}")
            if name in by_position:
                raise TypeError(f"solve() got two tables for '{name}'")
        return by_position | named


def compile(source_or_path: FilePath, *, rewrite: bool = True) -> Model:
    """Compiles a model: a string of several lines is its text, and anything else the path of its file.

    Paths in a text are relative to the working directory. `rewrite=False` evaluates formulas exactly as they are
    written. Raises `InputError` with the compiler's message.
    """
    if isinstance(source_or_path, str) and "\n" in source_or_path:
        return Model(source_or_path, "<model>", rewrite)
    source = _core.read_model(os.fsencode(source_or_path))
    # The model's data must still be found after a change of directory.
    return Model(source, os.path.join(os.getcwd(), source_or_path), rewrite)


def set_options(request: _core.Request | _core.FitRequest, **options: float | str | None) -> None:
    for name, value in options.items():
        try:
            if value is not None:
                request.set_option(name, str(value))
        except _core.InputError as error:
            raise _core.InputError(f"{name}: {error}") from None


def run_search(request: _core.Request, solve: Callable[[], _core.Result], parameters: tuple[str, ...]) -> Result:
    # Python handles signals only on its main thread, and only between instructions, so another thread searches.
    executor = ThreadPoolExecutor(1, "hullfit")
    search = None
    try:
        search = executor.submit(solve)
        found = _wait_for(search)
    except KeyboardInterrupt:
        request.interrupt()
        if search is None:
            raise
        raise Interrupted(Result(_wait_for(search), parameters)) from None
    except _core.InputError as error:
        # The frames of the other thread would only bury the message.
        raise error.with_traceback(None) from None
    finally:
        request.interrupt()
        executor.shutdown(wait=False)
    return Result(found, parameters)


def _wait_for(search: Future[_core.Result]) -> _core.Result:
    # A signal that reaches another thread does not end a wait, so none is long.
    while not search.done():
        wait([search], timeout=0.05)
    return search.result()
