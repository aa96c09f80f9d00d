"""A sample of the audit's random expressions, against mpmath.

cargo run --release --features mp --example audit -- 40 1 sample > sample.tsv
PVTSI_AUDIT_SAMPLE=sample.tsv pytest pvtsi-python/tests/test_audit.py
"""

import csv
import os
from pathlib import Path

import mpmath
import numpy as np
import pytest
from checks import is_traced
from scipy import special

from pvtsi import Kernel

DIGITS = 32
NUMPY = vars(special) | vars(np)
NUMPY |= {"besselj": special.jv, "bessely": special.yv, "chebyt": special.eval_chebyt}
NUMPY |= {"asin": np.arcsin, "asinh": np.arcsinh, "atan": np.arctan, "atan2": np.arctan2}


def rows():
    if "PVTSI_AUDIT_SAMPLE" not in os.environ:
        return [pytest.param(None, marks=pytest.mark.skip(reason="PVTSI_AUDIT_SAMPLE is not set"))]
    lines = Path(os.environ["PVTSI_AUDIT_SAMPLE"]).read_text(encoding="utf-8").splitlines()
    assert len(lines) > 1, "the sample is empty"
    return [pytest.param(row, id=row["g"]) for row in csv.DictReader(lines, delimiter="\t")]


def bisected(f, a, b, allowed, depth=0):
    """Gauss's rule, on pieces that are halved until two degrees agree."""
    value, error = mpmath.quad(f, [a, b], method="gauss-legendre", maxdegree=4, error=True)
    if error <= allowed:
        return value
    assert depth < 30, "mpmath does not converge"
    middle = (a + b) / 2
    return sum(bisected(f, *half, allowed, depth + 1) for half in [(a, middle), (middle, b)])


def finite_part(g, m, a, b, t, allowed):
    """The two sides of the pole are folded together, which leaves nothing singular."""
    reach, at_pole = min(t - a, b - t), g(t)

    def folded(u):
        return (g(t + u) + (-1) ** m * g(t - u) - 2 * at_pole * (m == 2)) / u**m

    rest = (t + reach, b) if b - t > t - a else (a, t - reach)
    beyond = bisected(lambda x: g(x) / (x - t) ** m, *rest, allowed)
    return bisected(folded, 0, reach, allowed) + beyond - 2 * at_pole / reach * (m == 2)


@pytest.mark.parametrize("row", rows())
def test_the_audit_and_a_trace_agree_with_mpmath(row):
    text, m = row["g"], int(row["m"])
    numbers = {name: float(value) for name, value in row.items() if name not in ("g", "m")}
    value, error, t = numbers["value"], numbers["error"], numbers["t"]
    assert error < 1e-7 * max(1, abs(value))
    with mpmath.workdps(DIGITS):
        exact = {name: mpmath.mpf(number) for name, number in numbers.items()}
        g = eval(f"lambda x: {text}", vars(mpmath) | exact)
        expected = finite_part(g, m, exact["a"], exact["b"], exact["t"], error * 1e-5)
    assert abs(value - expected) <= error

    function = eval(f"lambda x: {text}", NUMPY | numbers)
    kernel = Kernel(g=function, m=m, x=(numbers["a"], numbers["b"]))
    traced = kernel.integrate(t)
    assert is_traced(kernel)
    assert abs(traced.value - expected) <= traced.error
