"""The shape of a model's equations, which decides what can be predicted and drawn."""

from typing import NamedTuple

from . import _core


class Side(NamedTuple):
    formula: int
    variables: dict[str, int]  # The data variables in it, by name.


class Equation(NamedTuple):
    fit: int
    left: Side
    right: Side
    is_explicit: bool

    @property
    def variables(self) -> dict[str, int]:
        return self.left.variables | self.right.variables

    @property
    def measured(self) -> str | None:
        """The data variable that stands alone on the left and not on the right, if the equation is explicit."""
        return next(iter(self.left.variables)) if self.is_explicit else None


def read_equations(native: _core.Result) -> list[Equation]:
    """Explicit equations are turned so that the measured variable is on the left."""
    names = native.variables()

    def side(formula: int, variables: list[int]) -> Side:
        return Side(formula, {names[index]: index for index in variables})

    return [Equation(fit, side(*left), side(*right), is_explicit)
            for fit, left, right, is_explicit in native.equations()]
