"""The shape of a model's equations, which decides what can be predicted and drawn."""

from typing import NamedTuple

from . import _core


class Side(NamedTuple):
    formula: int
    variables: dict[str, int]  # The data variables in it, by name.
    is_variable: bool


class Equation(NamedTuple):
    fit: int
    left: Side
    right: Side

    @property
    def variables(self) -> dict[str, int]:
        return self.left.variables | self.right.variables

    @property
    def measured(self) -> str | None:
        """The data variable that stands alone on the left and not on the right, if the equation is explicit."""
        names = self.left.variables.keys() - self.right.variables.keys()
        return names.pop() if self.left.is_variable and names else None


def read_equations(native: _core.Result) -> list[Equation]:
    """Explicit equations are turned so that the measured variable is on the left."""
    names = native.variables()
    equations = []
    for fit, *sides in native.equations():
        left, right = (Side(formula, {names[index]: index for index in variables}, is_variable)
                       for formula, variables, is_variable in sides)
        written, turned = Equation(fit, left, right), Equation(fit, right, left)
        equations.append(turned if turned.measured and not written.measured else written)
    return equations
