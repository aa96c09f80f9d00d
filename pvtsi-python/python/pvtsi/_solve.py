"""Integral equations."""

import warnings
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._native import Equation, Solved
from ._results import Estimate, IntegralError, IntegralWarning

# A loop over the values of a parameter plans once.
_parse = lru_cache(maxsize=64)(Equation)


class Solution:
    """The solution u of an integral equation, as `solve` returns it.

    Call it for bare values. Its methods give an `Estimate`, or raise `IntegralError`.

    Attributes
    ----------
    intervals : list of (float, float)
        Where u is defined.
    size : int
        How many coefficients describe it.
    """

    def __init__(self, solved: Solved, is_complex: bool) -> None:
        self._solved = solved
        self._is_complex = is_complex
        self.intervals, self.size = solved.shape()

    def _typed(self, value: Any) -> Any:
        return value if self._is_complex else value.real

    def _estimate(self, reply: tuple[Any, Any, Any]) -> Estimate:
        return Estimate(self._typed(reply[0]), *reply[1:])

    def at(self, x: ArrayLike, /) -> Estimate:
        """u(x), at a point or at an array of them."""
        points = _points(x)
        replies = [self._solved.at(point) for point in points.flat]
        if not points.ndim:
            return self._estimate(replies[0])

        def column(field: int, kind: type) -> Any:
            return np.array([reply[field] for reply in replies], kind).reshape(points.shape)

        return self._estimate((column(0, complex), column(1, float), column(2, int)))

    def __call__(self, x: ArrayLike, /) -> Any:
        """Bare values of u. In an array a failure is NaN, with one warning."""
        points = _points(x)
        if not points.ndim:
            return self.at(x).value
        values, first = np.full(points.shape, complex(np.nan, np.nan)), None
        for index, point in enumerate(points.flat):
            try:
                values.flat[index] = self._solved.at(point)[0]
            except IntegralError as error:
                first = first or f"some values are NaN, the first at {point}: {error}"
        if first:
            warnings.warn(first, IntegralWarning, stacklevel=2)
        return self._typed(values)

    def integral(self) -> Estimate:
        """The integral of u over all intervals."""
        return self._estimate(self._solved.integral())

    def constant(self, name: str, /) -> Estimate:
        """One of the constants in `unknowns`."""
        return self._estimate(self._solved.constant(name))

    def end(self, x: float, /) -> Estimate:
        """The c of u ≈ c · distanceᵖ at the end x, such as a stress intensity."""
        return self._estimate(self._solved.end(x))

    def exponent(self, x: float, /) -> Any:
        """The p of `end`, or NaN where that raises."""
        return self._typed(self._solved.exponent(x))

    def __repr__(self) -> str:
        where = ", ".join(f"{start:g}..{end:g}" for start, end in self.intervals)
        return f"<pvtsi.Solution on {where}, with {self.size} coefficients>"


def _points(x: ArrayLike) -> Any:
    if np.iscomplexobj(x):
        raise TypeError("u is defined only at real points")
    return np.asarray(x, float)


def solve(equation: str, /, **parameters: Any) -> Solution:
    """Solves a linear integral equation for the function u.

    Parameters
    ----------
    equation : str
        a(t) u(t) + int(K(x, t) u(x)) = f(t), in any arrangement, where ``int`` is a finite
        part at t. The interval, any side conditions and any options follow, after commas.
    **parameters
        A real or complex number for each free name, or a function for each ``{h}(x)``.

    Raises
    ------
    ValueError
        If the text is wrong. The guilty part is underlined.
    IntegralError
        If there is no solution, more than one, or none can be found. `kind` says which.

    Examples
    --------
    >>> import pvtsi
    >>> u = pvtsi.solve("int(u(x)/(pi*(x-t)^2)) = -p, x = -1..1", p=2.0)
    >>> round(u(0.6), 10), u.exponent(1)
    (1.6, 0.5)
    """
    complex_names = tuple(name for name, value in parameters.items() if np.iscomplexobj(value))
    planned = _parse(equation, complex_names)
    known = dict(planned.parameters)
    for name, value in parameters.items():
        if name not in known:
            listed = ", ".join(known) or "none"
            raise TypeError(
                f"this equation has no parameter `{name}`; it takes {listed}, "
                "and its options go in the text"
            )
        if callable(value) and not known[name]:
            raise TypeError(f"`{name}` is a number in the text; to call it, write `{{{name}}}(…)`")
    for name in known:
        if name not in parameters:
            raise TypeError(f"the parameter `{name}` has no value; give it as `{name}=…`")
    for message in planned.warnings:
        warnings.warn(message, stacklevel=2)
    return Solution(planned.solve(parameters), planned.is_complex)


Solution.__module__ = "pvtsi"
