"""`quad`, against closed forms and against SciPy's tests of its own."""

import cmath
import ctypes
import inspect
import math

import numpy as np
import pytest
import scipy
from checks import assert_holds
from scipy import integrate, special
from scipy.integrate.tests import test_quadpack

from pvtsi import IntegralError, quad

TOLERANCE = 1.49e-8
READ_WORK_ARRAYS = ["test_b_equals_a", "test_complex"]
SCIPY_TESTS = [
    (group, name)
    for group in [
        getattr(test_quadpack, f"Test{kind}Quad") for kind in ("", "Ctypes", "MultivariateCtypes")
    ]
    for name in vars(group)
    if name.startswith("test_") and name not in READ_WORK_ARRAYS
]


@pytest.mark.parametrize(("group", "name"), SCIPY_TESTS)
def test_scipys_own(group, name, monkeypatch):
    monkeypatch.setattr(test_quadpack, "quad", quad)
    tests = group()
    getattr(tests, "setup_method", lambda: None)()
    getattr(tests, name)()


def test_the_signature_is_scipys():
    def shape(function):
        return [
            (p.name, p.default, p.kind) for p in inspect.signature(function).parameters.values()
        ]

    assert shape(quad) == shape(integrate.quad)


@pytest.mark.parametrize("exp", [np.exp, math.exp])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("weight", "wvar"),
    [
        (None, None),
        ("cauchy", 1.2),
        ("cauchy", 7),
        ("cos", 40),
        ("sin", -3.5),
        ("cos", 0),
        *(
            (weight, wvar)
            for weight in ["alg", "alg-loga", "alg-logb", "alg-log"]
            for wvar in [(-0.9, 0.3), (0, -0.5), (2, 1)]
        ),
    ],
)
def test_every_weight(exp, sign, weight, wvar):
    arguments = (lambda x, k: exp(k * x), *(0.5, 3)[::sign], 0.7)
    expected, _ = integrate.quad(*arguments, weight=weight, wvar=wvar, epsabs=1e-11, epsrel=1e-11)
    value, error = quad(*arguments, weight=weight, wvar=wvar)
    assert abs(value - expected) <= error + 1e-11 * max(1, abs(value))
    assert error <= TOLERANCE * max(1, abs(value))


@pytest.mark.parametrize("number", [lambda x: x, float], ids=["traced", "black box"])
@pytest.mark.parametrize(
    ("function", "limits", "options", "exact"),
    [
        (lambda x: 1 / (1 + x * x), (0, np.inf), {"weight": "cos", "wvar": 2}, np.pi / 2 / np.e**2),
        (lambda x: 1 / x, (0, np.inf), {"weight": "sin", "wvar": 3}, np.pi / 2),
        (lambda x: x**-0.5, (0, np.inf), {"weight": "cos", "wvar": np.pi / 2}, 1),
        (lambda x: np.exp(x), (-np.inf, 0), {"weight": "sin", "wvar": 1}, -0.5),
        (lambda x: 1 / (1 + x * x), (-np.inf, np.inf), {"weight": "cos", "wvar": 1}, np.pi / np.e),
        (
            lambda x: np.exp(-x * x),
            (-np.inf, np.inf),
            {"weight": "cauchy", "wvar": 1},
            -2 * np.sqrt(np.pi) * special.dawsn(1),
        ),
        (
            lambda x: 1.0 * (x > 1),
            (0, 3),
            {"weight": "cauchy", "wvar": 1.5, "points": np.array([1, 1, 0, 9])},
            np.log(3),
        ),
        (lambda x: np.exp(-abs(x - 2)), (-np.inf, np.inf), {"points": [2]}, 2),
    ],
)
def test_infinite_ranges_and_points(number, function, limits, options, exact):
    assert_holds(quad(lambda x: function(number(x)), *limits, **options), exact, TOLERANCE)


@pytest.mark.parametrize(
    ("function", "limits", "points", "exact"),
    [
        (math.log, (0, 1), None, -1),
        (lambda x: 1 / math.sqrt(x), (0, 1), None, 2),
        (lambda x: 1 / math.sqrt(1 - x * x), (-1, 1), None, math.pi),
        (lambda x: math.log(1 - x), (0, 1), None, -1),
        (lambda x: math.sqrt(x - 1), (1, 2), None, 2 / 3),
        (lambda x: math.log(abs(x - 1)), (0, 2), [1], -2),
        (lambda x: math.sin(x) / x, (0, 1), None, special.sici(1)[0]),
        (lambda x: math.exp(-x) * x**5, (0, np.inf), None, 120),
        (lambda x: math.exp(-(x**2)), (-np.inf, np.inf), None, math.sqrt(math.pi)),
        (lambda x: 1 / (1 + float(x) ** 2), (0, np.inf), None, math.pi / 2),
        (lambda x: x**3 / math.expm1(x) if x < 700 else 0, (0, np.inf), None, math.pi**4 / 15),
        (lambda x: np.log(float(x)) * np.exp(-x), (0, np.inf), None, -np.euler_gamma),
    ],
)
def test_a_black_box_that_fails_where_quadpack_never_looks(function, limits, points, exact):
    assert_holds(quad(function, *limits, points=points), exact, TOLERANCE)


@pytest.mark.parametrize("exp", [np.exp, cmath.exp])
def test_complex_func(exp):
    value, error = quad(lambda x: exp(1j * x), np.pi / 2, 0, complex_func=True)
    assert_holds((value.real, error.real), -1, TOLERANCE)
    assert_holds((value.imag, error.imag), -1, TOLERANCE)
    with pytest.raises(TypeError, match="complex_func=True"):
        quad(lambda x: exp(1j * x), 0, 1)
    assert type(quad(lambda x: x, 0, 1, complex_func=True)[0]) is complex


def test_many_points():
    stairs = quad(lambda x: math.floor(x) / x, 0, 999, points=range(999), weight="alg", wvar=(1, 0))
    assert_holds(stairs, 998 * 999 / 2, TOLERANCE)


def test_full_output():
    *_, information = quad(math.sin, 0, 1, full_output=1)
    assert information["neval"] > 0
    assert "black box" in information["explanation"]
    *_, parts = quad(np.sin, 0, 1, full_output=True, complex_func=True)
    assert "was traced" in parts["real"][0]["explanation"]


def test_an_empty_interval_calls_nothing():
    assert quad(lambda x: 1 / 0, np.inf, np.inf) == (0, 0)
    assert quad(lambda x: 1 / 0, 0, 0, full_output=1)[2]["neval"] == 0


@pytest.mark.parametrize(("epsabs", "epsrel"), [(0, 1e-13), (-1, 1e-12), (1e-13, 0), (np.inf, 1)])
def test_tolerances(epsabs, epsrel):
    estimate = quad(lambda x: 1 / (1 + 25 * x * x), 0, 1, epsabs=epsabs, epsrel=epsrel)
    assert_holds(estimate, math.atan(5) / 5, max(epsabs, epsrel))


@pytest.mark.parametrize(
    ("function", "limits", "options"),
    [
        (lambda x: 1 / x, (0, 1), {}),
        (lambda x: 1 / float(x), (0, 1), {}),
        (np.sin, (0, np.inf), {}),
        (np.cos, (0, np.inf), {"weight": "cos", "wvar": 1}),
        (np.tan, (0, 3), {"weight": "cauchy", "wvar": 0.3}),
        (np.exp, (0, 1), {"epsabs": 1e-30, "epsrel": 0}),
    ],
)
def test_where_scipy_warns_we_raise(function, limits, options):
    with pytest.warns(integrate.IntegrationWarning):
        integrate.quad(function, *limits, **options)
    with pytest.raises(IntegralError):
        quad(function, *limits, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"weight": "tan", "wvar": 1}, "unknown weight"),
        ({"weight": "cauchy"}, "needs `wvar`"),
        ({"weight": "alg", "wvar": (1, 1), "b": np.inf}, "finite limits"),
        ({"epsabs": 0, "epsrel": 1e-15}, "epsabs"),
        ({"epsrel": np.nan}, "epsabs"),
        ({"points": [np.nan]}, "NaN"),
        ({"points": np.linspace(0, 1, 20_000)}, "limit of 1,000 points"),
        ({"func": "sin(x)"}, "callable"),
        ({"func": ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_double)(int)}, "ctypes"),
    ],
)
def test_bad_arguments_are_named(options, words):
    with pytest.raises(ValueError, match=words):
        quad(**{"func": np.sin, "a": 0, "b": 1} | options)


def test_a_low_level_callable_gets_its_arguments_and_data():
    double, pointer = ctypes.c_double, ctypes.POINTER(ctypes.c_double)

    @ctypes.CFUNCTYPE(double, ctypes.c_int, pointer, ctypes.c_void_p)
    def function(count, values, data):
        return count * values[0] * values[1] + ctypes.cast(data, pointer)[0]

    data = double(7)
    callback = scipy.LowLevelCallable(function, ctypes.cast(ctypes.pointer(data), ctypes.c_void_p))
    assert_holds(quad(callback, 0, 1, args=(5,)), 12, TOLERANCE)
