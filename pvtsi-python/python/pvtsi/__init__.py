"""Cauchy principal values and Hadamard finite parts that are right, or say why not.

A `Kernel` is the finite part of ∫ g(x)/(x − t)ᵐ dx, as a function of the pole t and of any
parameters. `quad` stands in for SciPy's function of that name, and `solve` solves an integral
equation.

>>> import numpy as np, pvtsi
>>> kernel = pvtsi.Kernel(g=lambda x: np.sqrt(1 - x**2), m=2, x=(-1, 1))
>>> round(kernel(0.3), 12)
-3.14159265359
"""

from ._kernel import Kernel
from ._native import __version__
from ._quad import quad
from ._results import Estimate, IntegralError, IntegralWarning
from ._rules import complete_symbol as _complete_symbol
from ._solve import Solution, solve
from ._spectra import kramers_kronig

_complete_symbol()

__all__ = [
    "Estimate",
    "IntegralError",
    "IntegralWarning",
    "Kernel",
    "Solution",
    "__version__",
    "kramers_kronig",
    "quad",
    "solve",
]
