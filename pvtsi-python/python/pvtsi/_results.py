"""What an integral gives: an estimate, or the reason that there is none."""

from typing import Any, NamedTuple


class Estimate(NamedTuple):
    """The value of an integral, with a bound on its error.

    Each field is an array if the pole or a parameter was one.
    """

    value: Any
    """The integral: a float, or a complex number."""
    error: Any
    """A bound on the absolute error of `value`, rounding included."""
    evaluations: Any
    """At how many points the integrand was used."""


class IntegralError(ArithmeticError):
    """An integral does not exist, or cannot be computed to the tolerance.

    The message names the cause, and says what to try.

    Attributes
    ----------
    kind : str
        The cause, such as ``"Divergent"``, ``"UndeclaredPole"`` or ``"ToleranceNotMet"``.
    place : float or None
        The value of the variable where it was found.
    best_estimate : Estimate or None
        The best that was reached. Its error may be infinite.
    """

    def __init__(
        self,
        message: str,
        kind: str = "Unsupported",
        place: float | None = None,
        best_estimate: tuple[complex, float, int] | None = None,
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.place = place
        self.best_estimate: Estimate | None = None
        if best_estimate is not None:
            value, *rest = best_estimate
            self.best_estimate = Estimate(value if value.imag else value.real, *rest)


class IntegralWarning(RuntimeWarning):
    """Some values in an array are NaN, because their integrals were refused."""


# Tracebacks and pickles then name them as users do.
for _public in Estimate, IntegralError, IntegralWarning:
    _public.__module__ = "pvtsi"
