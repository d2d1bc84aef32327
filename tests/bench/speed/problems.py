"""Seeded synthetic problems: normal noise, and a share of rows replaced by outliers."""
import math
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence


@dataclass(frozen=True)
class Parameter:
    name: str
    lo: float
    hi: float
    resolution: float = 0


@dataclass(frozen=True)
class Problem:
    name: str
    equation: str
    parameters: Sequence[Parameter]
    point: Callable[[float], tuple[float, float]]  # the true curve, for t from 0 to 1
    sigma: float
    rows: int
    outliers: float
    extension: float
    quorum: float  # as a share of the rows
    is_implicit: bool = False

    def table(self, seed: int) -> str:
        generator = random.Random(f"{self.name} {seed}")
        lines = ["x,y" if self.is_implicit else "x,y,sy"]
        for _ in range(self.rows):
            x, y = self.point(generator.random())
            spread = self.sigma * (30 if generator.random() < self.outliers else 1)
            y += generator.gauss(0, spread)
            if self.is_implicit:
                lines.append(f"{x + generator.gauss(0, spread):.12g},{y:.12g}")
            else:
                lines.append(f"{x:.12g},{y:.12g},{self.sigma}")
        return "\n".join(lines) + "\n"

    def write(self, folder: Path, is_paved: bool, seed: int = 0) -> Path:
        """Writes the model and its table, and returns the model's path."""
        (folder / f"{self.name}.csv").write_text(self.table(seed))
        lines = [f"param {p.name} in [{p.lo}, {p.hi}]" + (f" resolution {p.resolution}" if is_paved else "")
                 for p in self.parameters]
        bindings = [f"{v} = {v} +- {self.sigma}" for v in "xy"] if self.is_implicit else ["x = x", "y = y +- sy"]
        lines += [f'data d from "{self.name}.csv" {{', *bindings, "}", f"fit d: {self.equation}",
                  f"with extension {self.extension}, quorum {int(self.quorum * self.rows) + 1}"]
        path = folder / f"{self.name}.fit"
        path.write_text("\n".join(lines) + "\n")
        return path


def line(name: str, rows: int, resolution: float = 0, origin: float = 0) -> Problem:
    reach = 100 * (1 + origin)
    parameters = [Parameter("a", -100, 100, resolution), Parameter("b", -reach, reach, 5 * resolution)]
    return Problem(name, "y = a*x + b", parameters, lambda t: (origin + 10 * t, 21 * t - 3), 0.5, rows, 0.3, 1.5, 0.5)


def lorentzian(x: float, height: float, centre: float, width: float) -> float:
    return height / (1 + ((x - centre) / width) ** 2)


def peaks(count: int) -> Problem:
    """Separate peaks on a background: 3 * count + 1 parameters."""
    parameters = [p for k in range(count) for p in
                  (Parameter(f"A{k}", 1, 20), Parameter(f"m{k}", 5 * k, 5 * k + 5), Parameter(f"w{k}", 0.2, 2))]
    terms = " + ".join(f"A{k}/(1 + ((x - m{k})/w{k})^2)" for k in range(count))

    def point(t: float) -> tuple[float, float]:
        x = 5 * count * t
        return x, 1 + sum(lorentzian(x, 9 - 2 * k, 5 * k + 2.7, 0.8) for k in range(count))

    return Problem(f"peaks{count}", f"y = {terms} + B", [*parameters, Parameter("B", 0, 5)], point, 0.15, 60 * count,
                   0.03, 2.5, 0.92)


def polynomial(size: int, quorum: float) -> Problem:
    terms = " + ".join(f"c{k}*x^{k}" for k in range(size))
    parameters = [Parameter(f"c{k}", -100, 100) for k in range(size)]
    return Problem(f"polynomial{size}", f"y = {terms}", parameters, lambda t: (2 * t - 1, t * t),
                   0.1, 100, 0, 3.5 if quorum > 0.98 else 2, quorum)


def decay(name: str, rows: int, equation: str, parameters: Sequence[Parameter]) -> Problem:
    """No outliers, and the rule that `confidence 95%, noise normal` gives for large tables."""
    extension = 1.44 + 2 / math.sqrt(rows)
    return Problem(name, equation, parameters, lambda t: (10 * t, 4 * math.exp(-5 * t) + 1), 0.04, rows, 0,
                   extension, 0.85)


def long_decay(rows: int) -> Problem:
    parameters = [Parameter("A", 0, 100), Parameter("k", 0.01, 10), Parameter("B", -10, 10)]
    return decay("decay", rows, "y = A*exp(-k*x) + B", parameters)


WIDE = [Parameter("A", -1e6, 1e6), Parameter("k", -1000, 1000), Parameter("B", -1e6, 1e6)]
CARELESS = [
    decay("decay into overflow", 50, "y = A*exp(-k*x) + B", WIDE),
    decay("decay across a pole", 50, "y = A*exp(-x/k) + B", WIDE),
    Problem("parabola in Unix time", "y = a + b*x + c*x^2",
            [Parameter("a", -1e13, 1e13), Parameter("b", -1e4, 1e4), Parameter("c", -1e-5, 1e-5)],
            lambda t: (1.7e9 + 86400 * t, 30 * t * (1 - t)), 0.2, 20, 0, 2.2, 0.85),
]

PAVED = [
    line("line", 1000, 6e-6),
    Problem("decay", "y = A*exp(-x/tau) + B",
            [Parameter("A", 0, 1000, 0.06), Parameter("tau", 0.5, 100, 0.012), Parameter("B", -50, 50, 0.025)],
            lambda t: (50 * t, 90 * math.exp(-50 * t / 11) + 5), 2, 200, 0.2, 2, 0.72),
    Problem("sine", "y = A*sin(w*x + phi)",
            [Parameter("A", 0, 10, 0.0025), Parameter("w", 0.1, 20, 0.00025), Parameter("phi", -3.2, 3.2, 0.0025)],
            lambda t: (20 * t, 2.2 * math.sin(4.3 * 20 * t - 0.8)), 0.2, 100, 0.2, 2, 0.68),
    Problem("peak", "y = A/(1 + ((x - m)/w)^2) + B",
            [Parameter("A", 0, 50, 0.025), Parameter("m", 0, 10, 0.0025), Parameter("w", 0.1, 5, 0.005),
             Parameter("B", -10, 10, 0.01)],
            lambda t: (10 * t, lorentzian(10 * t, 11, 5.3, 1.2) + 1), 0.25, 200, 0.1, 2, 0.83),
    Problem("circle", "(x - cx)^2 + (y - cy)^2 = r^2",
            [Parameter("cx", -10, 10, 0.0007), Parameter("cy", -10, 10, 0.0007), Parameter("r", 0, 10, 0.0007)],
            lambda t: (4 * math.cos(math.tau * t) - 1, 4 * math.sin(math.tau * t) + 2), 0.1, 200, 0.4, 1.5, 0.5, True),
    line("line100k", 100_000, 5e-4),
]
