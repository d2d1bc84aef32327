"""Guaranteed fitting: proved limits on all the parameter values that agree with the data.

    model = hullfit.compile("decay.fit")
    result = model.solve(d={"t": t, "counts": counts})
    result["tau"].hull
"""

from . import _core
from ._core import InputError
from .arrays import Boxes, Samples
from .fitting import fit
from .model import Interrupted, Model, compile
from .prediction import Prediction
from .records import Minimum, Parameter, Quantity
from .result import Cluster, NoSolution, Result

__version__ = _core.version()
__all__ = ["Boxes", "Cluster", "InputError", "Interrupted", "Minimum", "Model", "NoSolution", "Parameter",
           "Prediction", "Quantity", "Result", "Samples", "compile", "fit"]

InputError.__module__ = __name__
InputError.__doc__ = "A fault in the model, the data or an option. The message names the place and the cause."
