"""SymPy's expressions, against its own quadrature through mpmath."""

import pickle

import mpmath
import pytest
import sympy as sp
from checks import CRACK_VALUE, assert_holds

from pvtsi import Kernel, _sympy

x, t, k = sp.symbols("x t k")
HALF = sp.Rational(1, 2)


def assert_same_integral(expression, start=HALF / 2):
    kernel = Kernel(g=expression, m=0, x=(start, start + HALF))
    cuts = [float(start + HALF * share / 2) for share in range(3)]
    exact = mpmath.quad(lambda at: expression.subs(x, at).evalf(), cuts, method="gauss-legendre")
    assert kernel(0) == pytest.approx(complex(exact), rel=1e-12, abs=1e-14)
    return kernel


@pytest.mark.parametrize("name", _sympy._FUNCTIONS | _sympy._INDEXED)
def test_every_known_function(name):
    function = getattr(sp, name)
    arguments = (2, x) if name in _sympy._INDEXED else (x,)
    arguments = (x, HALF) if name in ("atan2", "Min", "Max") else arguments
    is_above_one = name in ("asec", "acsc", "acosh", "acoth")
    kernel = assert_same_integral(function(*arguments), sp.Rational(5 if is_above_one else 1, 4))
    assert not kernel.explain().startswith("The function")


@pytest.mark.parametrize(
    "expression",
    [
        -(x**2) / (3 * (1 + x) ** sp.Rational(2, 3)) + (-2) ** 3 / x - 2**-x + 0.25 * x,
        sp.E * sp.pi * sp.exp(sp.I * x) + sp.EulerGamma + sp.zeta(3),
        sp.Piecewise((x, (x < HALF) & (x > 0)), (7, sp.Eq(x, 2)), (x**2, True)),
        sp.Integer(3),
        sp.Si(x) * sp.sqrt(x),
        sp.besselj(HALF / 2, x),
    ],
    ids=str,
)
def test_expressions(expression):
    assert_same_integral(expression)


def test_symbols_are_the_variable_the_pole_and_parameters():
    y, gamma = sp.symbols("y gamma", real=True)
    kernel = Kernel(f=sp.cos(gamma * y) * sp.sqrt(1 - y**2) / (y - t) ** 2, m=2, y=(-1, 1))
    assert kernel(0.3, gamma=2.5) == pytest.approx(CRACK_VALUE, abs=1e-12)
    assert_holds(Kernel(g=sp.exp(-x), m=0, x=(k, sp.oo)).integrate(0, k=1), float(1 / sp.E))


@pytest.mark.parametrize("expression", [sp.sin(k * x), sp.Si(k * x), sp.airyai(k * x)], ids=str)
def test_an_expression_pickles(expression):
    kernel = Kernel(g=expression, m=1)
    assert pickle.loads(pickle.dumps(kernel))(0.3, k=2) == pytest.approx(kernel(0.3, k=2))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        (sp.Function("sin")(x), "no definition"),
        (x + sp.Symbol("x", positive=True), "same name"),
        (sp.Piecewise((x, x < HALF)), "last piece"),
    ],
)
def test_what_is_refused(expression, words):
    with pytest.raises(ValueError, match=words):
        Kernel(g=expression, m=1)
