"""An integral as a function of its pole and its parameters."""

import dataclasses
import inspect
import pickle
import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _options
from ._broadcast import Grid, Source, representative
from ._results import Estimate, IntegralError, IntegralWarning
from ._sources import FunctionSource, TextSource, Values

_PICKLE_VERSION = 1


class Kernel:
    """The finite part of ∫ g(x)/(x − t)ᵐ dx, as a function of the pole t and of parameters.

    Parameters
    ----------
    text : str, optional
        Options as one text, such as ``"g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1"``. Its free
        names are parameters.
    **options
        The same options as keywords. A number among them may also be text or a SymPy expression.

        g, f : str, function or SymPy expression
            The numerator, or else the whole integrand. A function's first argument is the
            variable, one called ``t`` is the pole, and the rest are parameters. It is traced into
            a formula if it can be, and is otherwise a black box: see `explain`.
        m : int
            The order of the pole, from 0 to 12. 1 is a principal value, and 0 has no pole.
        x : pair, default (0, 1)
            The limits, which may be infinite. Any other keyword with a pair renames the variable.
        breaks, poles, hadamard : lists
            Interior kinks, jumps and integrable singularities that no formula shows; the poles of
            ``f``, if they are not just ``t``; and points where a divergence is meant.
        rtol, atol : float
            The error allowed. With neither, only rounding is left.
        psi : "periodic"
            The interval is one period of the whole integrand.
        let : dict
            Named parts of the text.

    Raises
    ------
    ValueError
        If the text or an option is wrong. The message underlines the guilty part.

    Examples
    --------
    >>> kernel = Kernel("g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1")
    >>> round(kernel.integrate(0.3, k=2.5).value, 12)
    -4.388761042423
    >>> kernel(np.linspace(-0.5, 0.5, 5), k=[[1.0], [2.5]]).shape
    (2, 5)
    """

    __module__ = "pvtsi"

    def __init__(self, text: str | None = None, /, **options: Any) -> None:
        if not isinstance(text, str | None):
            raise TypeError("only text is given by position; write `Kernel(g=…, m=…, x=(…, …))`")
        self._text, self._options = text, options
        read = _options.read(text, options)
        self._source: Source
        if read.function is not None:
            self._source = FunctionSource(read.function, read)
            return
        self._source = TextSource(read.text)
        for warning in self._source.parsed.warnings:
            warnings.warn(warning, SyntaxWarning, stacklevel=2)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters."""
        return self._source.names.required + self._source.names.optional

    def integrate(self, t: ArrayLike | None = None, /, **parameters: Any) -> Estimate:
        """The integral at a real pole, with a bound on its error.

        A pole outside the interval gives the ordinary integral. Poles and parameters broadcast,
        and then each field of the estimate is an array. Where nothing depends on the pole, as with
        m = 0, it may be left out.

        Raises
        ------
        IntegralError
            If the integral does not exist, or cannot be computed to the tolerance.
        """
        found = self._evaluate(self._poles(t, float), parameters)
        return found.estimates() if isinstance(found, Grid) else found

    def cauchy(self, z: ArrayLike, /, **parameters: Any) -> Estimate:
        """`integrate` for a complex pole, however near the axis.

        On the interval, an imaginary part of ``0.0`` gives the limit from above, and ``-0.0`` that
        from below. The integrand must be a ``g`` that does not mention ``t``.
        """
        found = self._evaluate(self._poles(z, complex), parameters)
        return found.estimates() if isinstance(found, Grid) else found

    def __call__(self, t: ArrayLike | None = None, /, **parameters: Any) -> Any:
        """The bare values of `integrate`, or of `cauchy` if the poles are complex.

        This is the fast way through many poles, since they share their work. In an array a refusal
        is NaN, and one `IntegralWarning` gives the first cause. A single refusal is raised.
        """
        found = self._evaluate(self._poles(t, None), parameters)
        if not isinstance(found, Grid):
            return found.value
        values, cause = found.values()
        if cause is not None:
            count = f"{np.isnan(values).sum()} of {values.size}"
            message = f"{count} integrals are refused, and are NaN. The first cause: {cause}"
            warnings.warn(message, IntegralWarning, stacklevel=2)
        return values

    def _poles(self, given: Any, kind: type | None) -> complex | NDArray[Any]:
        """One pole or an array of them, of this kind or else of their own."""
        if isinstance(given, float) and kind is not complex:
            return given
        if given is None:
            if self._source.needs_pole:
                raise TypeError("this kernel needs a pole, given by position as in `kernel(0.3)`")
            given = 0.0
        if np.ma.is_masked(given):
            raise TypeError("the poles have masked values")
        poles = np.asarray(given)
        if poles.dtype.kind == "c" and kind is float:
            raise TypeError("`integrate` takes a real pole; use `cauchy` for a complex one")
        if poles.dtype.kind not in "biufcO":
            raise TypeError(f"a pole must be a number, not {given!r}")
        poles = poles.astype(kind or (complex if poles.dtype.kind == "c" else float), copy=False)
        return poles if poles.ndim else poles.item()

    def _evaluate(self, poles: complex | NDArray[Any], values: Values) -> Estimate | Grid:
        """The estimate of one integral, or the grid of many."""
        source = self._source
        source.names.check(values)
        is_array = isinstance(poles, np.ndarray)
        if isinstance(source, FunctionSource) and source.takes_pole and np.iscomplexobj(poles):
            raise IntegralError("a complex pole needs a `g` that does not take `t`")
        pole = representative(poles) if isinstance(poles, np.ndarray) else poles.real
        arrays = source.scanned(values, pole)
        if arrays or is_array:
            return Grid(source, np.asarray(poles), values, arrays)
        job, _ = source.bind(values, pole)
        return Estimate(*job.cauchy(poles) if isinstance(poles, complex) else job.integrate(pole))

    def explain(self, **parameters: Any) -> str:
        """Describes the integrand and its rules, and whether a function was traced or why not.

        The values of the parameters are needed only if they steer the function. The text is for
        people, and its layout may change.
        """
        return self._source.explain(parameters)

    def __repr__(self) -> str:
        arguments = [] if self._text is None else [repr(self._text)]
        arguments += [f"{key}={_shown(value)}" for key, value in self._options.items()]
        return f"Kernel({', '.join(arguments)})"

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __getstate__(self) -> dict[str, Any]:
        """Text and values, which outlast any plan. Failing that, the function itself."""
        source = self._source if isinstance(self._source, TextSource) else self._source.frozen()
        if source is None:
            return {"version": _PICKLE_VERSION, "text": self._text, "options": self._options}
        formula = {field.name: getattr(source, field.name) for field in dataclasses.fields(source)}
        return {"version": _PICKLE_VERSION, "formula": formula}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise pickle.UnpicklingError("this kernel was pickled by a later version of pvtsi")
        if "formula" in state:
            self._source = TextSource(**state["formula"])
            self._text, self._options = self._source.text, {}
        else:
            Kernel.__init__(self, state["text"], **state["options"])


def _shown(value: Any) -> str:
    """A function by its name, and a lambda by its arguments."""
    name = getattr(value, "__name__", repr(value)) if callable(value) else repr(value)
    return (
        f"lambda {', '.join(inspect.signature(value).parameters)}: …"
        if name == "<lambda>"
        else name
    )
