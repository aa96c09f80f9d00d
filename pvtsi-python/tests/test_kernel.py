"""Kernels of text: options, parameters, results and errors."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from checks import CRACK, CRACK_VALUE, assert_holds
from scipy import special

import pvtsi
from pvtsi import IntegralError, Kernel


def test_an_estimate_has_plain_fields():
    estimate = Kernel(CRACK).integrate(0.3, k=2.5)
    assert estimate.value == pytest.approx(CRACK_VALUE, abs=1e-12)
    assert [type(field) for field in estimate] == [float, float, int]
    assert 0 < estimate.error < 1e-11
    assert estimate.evaluations > 0


@pytest.mark.parametrize(
    "kernel",
    [
        Kernel(g="cos(k*x)*sqrt(1-x^2)", m=2, x=(-1, 1)),
        Kernel("m = 2, x = -1..1", g="cos(k*x)*sqrt(1-x^2)"),
        Kernel(g="cos(k*y)*sqrt(1-y^2)", m=np.int64(2), y=np.array([-1.0, 1.0]), rtol=None),
        Kernel(g="cos(k*x)*sqrt(1-x^2)", m=2, x="-1..1", breaks=[Fraction(1, 7), "k/5"]),
        Kernel(f="cos(k*x)*sqrt(1-x^2)/(x-t)^2", m=2, x=("-1", 1), poles=["t"], atol=1e-11),
        Kernel(g=lambda x, k: np.cos(k * x) * np.sqrt(1 - x**2), m=2, x=(-1, 1)),
        Kernel("m = 2, y = -1..1", g=lambda x, k: np.cos(k * x) * np.sqrt(1 - x**2)),
        Kernel(f=lambda x, k, t: np.cos(k * x) * np.sqrt(1 - x**2) / (x - t) ** 2, m=2, x=(-1, 1)),
    ],
    ids=repr,
)
def test_keywords_are_the_options(kernel):
    assert kernel.parameters == ("k",)
    assert kernel(0.3, k=2.5) == pytest.approx(CRACK_VALUE, abs=1e-11)


@pytest.mark.parametrize("g", ["exp(-x)", lambda x: np.exp(-x)])
def test_infinite_limits_and_hadamard(g):
    kernel = Kernel(g=g, m=1, x=(0, np.inf), hadamard=[0])
    assert_holds(kernel.integrate(0), -np.euler_gamma)


def test_a_period():
    kernel = Kernel(
        f=lambda x, t: np.cos(x) / np.tan((x - t) / 2), m=1, x=(0, 2 * np.pi), psi="periodic"
    )
    assert_holds(kernel.integrate(1.0), -2 * np.pi * np.sin(1.0))


def test_a_parameter_may_have_any_name():
    kernel = Kernel("g = z + self*x + {lambda}*{i} + text, m = 0")
    assert kernel(z=1, self=2, i=3, text=4, **{"lambda": 5}) == pytest.approx(21)


def test_a_complex_parameter_makes_the_value_complex():
    kernel = Kernel("g = exp(k*x), m = 0")
    assert_holds(kernel.integrate(0, k=1 + 2j), (np.exp(1 + 2j) - 1) / (1 + 2j))
    assert type(kernel(0, k=np.complex64(1))) is complex
    assert type(kernel(0, k=np.float32(1))) is float


def test_a_table_is_a_parameter():
    kernel = Kernel("g = interp(x, xs, ys), m = 0, x = 1..4")
    assert_holds(kernel.integrate(0, xs=[1, 2, 4], ys=np.array([0, 9, 1, 9, 0.5])[::2]), 2)
    for bad in [1.0, [[1, 2, 4]], [1, 2, 4j], "124", np.ma.masked_equal([1, 2, 4], 2)]:
        with pytest.raises(TypeError, match="`xs` must be a 1-D array"):
            kernel(0, xs=bad, ys=[0, 1, 2])
    with pytest.raises(IntegralError) as refusal:
        kernel(0, xs=[1, 5, 4], ys=[0, 1, 2])
    assert refusal.value.kind == "InvalidInput"


@pytest.mark.parametrize("h", [math.cos, np.cos, lambda x: np.array([math.cos(x)])])
def test_a_function_is_a_parameter(h):
    kernel = Kernel("g = {h}(k*x)*sqrt(1-x^2), m = 2, x = -1..1")
    assert kernel(0.3, h=h, k=2.5) == pytest.approx(CRACK_VALUE, abs=1e-11)


@pytest.mark.parametrize("g", ["exp(-x^2)", lambda x: np.exp(-(x**2)), lambda x: math.exp(-x * x)])
def test_cauchy_is_the_plasma_function(g):
    kernel = Kernel(g=g, m=1, x=(-np.inf, np.inf))
    for z in [0.3 + 1e-9j, 2 + 1j, 0.3]:
        assert abs(kernel.cauchy(z).value - 1j * np.pi * special.wofz(z)) < 1e-13
    below = kernel.cauchy(complex(0.3, -0.0)).value
    assert below == pytest.approx(kernel(0.3 + 0j).conjugate())


@pytest.mark.parametrize("g", ["x*t", lambda x, t: x * t, lambda x, t: math.sin(x * t)])
@pytest.mark.parametrize("z", [1j, [1j, 2j]])
def test_cauchy_refuses_an_integrand_with_the_pole(g, z):
    with pytest.raises(IntegralError) as refusal:
        Kernel(g=g, m=1)(z)
    assert refusal.value.kind == "Unsupported"


def test_a_refusal_has_its_kind_and_place():
    with pytest.raises(IntegralError, match="undeclared pole") as refusal:
        Kernel("g = tan(x), m = 1, x = 0..3").integrate(0.3)
    assert refusal.value.kind == "UndeclaredPole"
    assert refusal.value.place == pytest.approx(np.pi / 2, abs=1e-4)
    assert refusal.value.best_estimate is None


def test_a_refusal_keeps_its_best_estimate_through_a_pickle():
    with pytest.raises(IntegralError) as refusal:
        Kernel("g = exp(x), m = 0, rtol = 1e-30")(0)
    again = pickle.loads(pickle.dumps(refusal.value))
    assert (str(again), again.kind, again.place) == (str(refusal.value), "ToleranceNotMet", None)
    assert_holds(again.best_estimate, np.e - 1)
    assert "precision" not in str(again)


def test_bad_text_is_underlined():
    with pytest.raises(ValueError, match="did you mean `sqrt`") as mistake:
        Kernel("g = 1 + sqr(x), m = 1")
    *_, text, carets = str(mistake.value).splitlines()
    assert text[carets.index("^") :][: carets.count("^")] == "sqr"


def test_doubtful_text_warns():
    with pytest.warns(SyntaxWarning, match="k0"):
        Kernel("g = k0(x), m = 1")


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"g": np.exp}, ValueError, "order of the pole is missing"),
        ({"g": np.exp, "f": "x", "m": 1}, ValueError, "not both"),
        ({"g": np.exp, "m": 13}, ValueError, "`m`"),
        ({"g": np.exp, "m": 1, "rtoll": 1e-3}, ValueError, "did you mean `rtol`"),
        ({"g": np.exp, "m": 1, "x": (0, 1, 2)}, ValueError, "pair of limits"),
        ({"g": "x", "m": 1, "x": (0, np.nan)}, ValueError, "NaN"),
        ({"g": "x", "m": 1, "x": (0, 1j)}, TypeError, "real number"),
        ({"g": "x", "m": 1, "n": 48}, ValueError, "no fixed rules"),
        ({"g": [1, 2], "m": 1}, TypeError, "`g` takes"),
        ({"g": lambda: 1, "m": 1}, TypeError, "first argument"),
    ],
)
def test_bad_options_are_named(options, error, words):
    with pytest.raises(error, match=words):
        Kernel(**options)


@pytest.mark.parametrize("g", ["k*x", lambda x, k: k * x])
def test_bad_arguments_are_named(g):
    kernel = Kernel(g=g, m=1)
    for pole, parameters, words in [
        (0.3, {}, "`k` has no value"),
        (0.3, {"k": 1, "q": 2}, "no parameter `q`; it takes k"),
        (None, {"k": 1, "t": 2}, "by position"),
        (0.3j, {"k": 1}, "use `cauchy`"),
        ("0.3", {"k": 1}, "must be a number"),
        (None, {"k": 1}, "needs a pole"),
        (np.ma.masked_equal([0.1, 0.2], 0.2), {"k": 1}, "masked"),
    ]:
        with pytest.raises(TypeError, match=words):
            kernel.integrate(pole, **parameters)
    with pytest.raises(IntegralError):
        kernel(np.nan, k=1)


def test_a_value_for_a_word_of_the_language_warns():
    with pytest.warns(UserWarning, match="`j` is ignored"):
        assert Kernel("g = 1j*x, m = 0")(j=5) == pytest.approx(0.5j)
    with pytest.raises(TypeError, match="no parameter `m`"):
        Kernel("g = x, m = 0")(m=2)


def test_a_named_part():
    assert_holds(Kernel(let={"r(a)": "a^2", "c": 3}, g="c*r(x)", m=0).integrate(), 1)


def test_a_parameter_of_the_wrong_type_is_named():
    with pytest.raises(TypeError, match="`k` must be a number"):
        Kernel("g = k*x, m = 1")(0.3, k="2")
    with pytest.raises(TypeError, match="to call it from text"):
        Kernel("g = h(1-x), m = 1")(0.3, h=np.sin)
    with pytest.raises(TypeError, match="`h` must be a function"):
        Kernel("g = {h}(x), m = 1")(0.3, h=2)


def test_a_kernel_shows_itself():
    assert repr(Kernel(CRACK)) == f"Kernel({CRACK!r})"
    assert repr(Kernel(g=np.exp, m=1, x=(0, 2))) == "Kernel(g=exp, m=1, x=(0, 2))"
    assert repr(Kernel("m = 1", g=lambda x, k: k)) == "Kernel('m = 1', g=lambda x, k: …)"
    assert "cos(k*x)" in Kernel(CRACK).explain()
    assert pvtsi.__version__.count(".") == 2
