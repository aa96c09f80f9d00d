"""What the tests share."""

import math

import pvtsi

CRACK = "g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1"
CRACK_VALUE = -4.3887610424226
"""At t = 0.3 and k = 2.5."""


def assert_holds(estimate, exact, largest=1e-10):
    """The estimate covers the exact value, and is small enough to mean something."""
    value, error = estimate[:2]
    assert abs(value - exact) <= abs(error) + 8 * math.ulp(abs(exact)), (estimate, exact)
    assert abs(error) <= largest * max(1, abs(exact)), estimate


def is_traced(kernel, **parameters):
    return kernel.explain(**parameters).startswith("The function was traced")


def plain(function, a=0, b=1, **options):
    """The ordinary integral of a function."""
    return pvtsi.Kernel(g=function, m=0, x=(a, b), **options)
