"""A trace is the function's own integral, or else the function is a black box."""

import functools
import itertools
import math
import random
import types

import numpy as np
import pytest
from checks import assert_holds, is_traced, plain
from scipy import interpolate, special, stats

import pvtsi
from pvtsi import IntegralError, Kernel, _spellings

LOW, HIGH = 0.2, 0.9
KNOTS, SAMPLES = np.array([0.3, 0.5, 0.8]), np.array([1.0, 3.0, 2.0])
MODES = np.arange(1, 4)
SINE = np.frompyfunc(math.sin, 1, 1)


def by_gauss(function, cuts=(LOW, 0.3, 0.4, 0.5, 0.6, 0.8, HIGH)):
    """A rule that owes nothing to pvtsi, for functions that are smooth between the cuts."""
    nodes, weights = np.polynomial.legendre.leggauss(30)
    return sum(
        weight * (b - a) / 2 * function(float((a + b) / 2 + node * (b - a) / 2))
        for a, b in itertools.pairwise(cuts)
        for node, weight in zip(nodes, weights, strict=True)
    )


def assert_same_integral(function, **options):
    kernel = plain(function, LOW, HIGH, **options)
    value, expected = kernel(0), by_gauss(function)
    assert value == pytest.approx(expected, rel=1e-12, abs=1e-13)
    assert isinstance(value, complex) == isinstance(expected, complex)
    return kernel.explain()


UFUNCS = [*_spellings.PRIMITIVES, *_spellings.NUMPY_UFUNCS]
UFUNCS += [getattr(special, name) for name in _spellings.SCIPY_UFUNCS]


@pytest.mark.parametrize("ufunc", UFUNCS, ids=lambda ufunc: ufunc.__name__)
def test_every_known_ufunc(ufunc):
    name = ufunc.__name__
    if name.endswith(("_and", "_or")):
        functions = [lambda x: x * ufunc(x < 0.6, x > 0.4), lambda x: x * ufunc(x < 0.4, x > 0.6)]
    elif ufunc.nin == 1:
        functions = [lambda x: ufunc(x + (name == "arccosh"))]
    elif name in _spellings.SCIPY_UFUNCS:
        functions = [lambda x, n=n: ufunc(n, x) for n in (0, 1, 3)]
    else:
        functions = [lambda x: x * ufunc(x, 0.5), lambda x: x * ufunc(0.5, x)]
        functions += [lambda x: x * ufunc(x, 1 - x)]
    for function in functions:
        explanation = assert_same_integral(function)
        assert explanation.startswith("The function was traced")
        assert "black box" not in explanation.splitlines()[1]


TRACED = {
    "a constant": lambda x: 2.5,
    "operators": lambda x: -(x - (2 - x)) / (3 * x) / (x / 7) - (-x) ** 2 + (+x) ** -3 + 2**-x,
    "powers of powers": lambda x: (x**2.5) ** x + x ** (x**0.3) + (x - 1) ** 3,
    "equal and opposite numbers": lambda x: (x + 0.3) * (x + -0.3) - 0.3**x,
    "NumPy's scalars": lambda x: np.float64(2) * x + np.int32(3) ** x + x * np.array(0.5),
    "complex numbers": lambda x: np.exp((2 - 3j) * x) / (x - 0.5j) + np.sqrt(x - 2 + 1j),
    "a real result of complex parts": lambda x: abs(np.exp(3j * x) + 2),
    "a root above its cut": lambda x: np.sqrt(x - 2 + 0j) + np.emath.sqrt(-x),
    "a real root beside i": lambda x: 1j * np.sqrt(x) * np.arcsin(x) * np.log(x) * x**0.3,
    "parts of a complex number": lambda x: np.real(np.exp(2j * x)) * np.imag(1 / (x - 1j)),
    "conj and angle": lambda x: np.conj(np.exp(1j * x)) * np.angle(x - 0.5 + 1j),
    "parts of a real number": lambda x: x.real + x.imag + x.conjugate(),
    "where": lambda x: np.where((x > 0.4) & (x <= 0.6), np.sqrt(x - 0.1), 2),
    "a piece that is not real": lambda x: np.where(x > 0.6, np.log(x - 0.5), 0),
    "where on equality": lambda x: np.where(x == 0, 1, np.sin(x) / x),
    "tests as factors": lambda x: (x > 0.4) * (x < 0.6) * x + (np.float64(0.5) < x) - (x > 0.8),
    "a plain test": lambda x: ((x > 0.4) & True) * x + ((x > 0.4) | False) * 2 + False * x,
    "select": lambda x: np.select([x < 0.4, x < 0.6], [x, x**2], 3),
    "piecewise": lambda x: np.piecewise(x, [x < 0.6, x < 0.4], [np.exp, 2, lambda y: y**2]),
    "clip": lambda x: np.clip(x, 0.4, 0.6) + np.clip(x, 0.5, np.inf) + np.clip(x, None, 0.3),
    "a table that NumPy extends": lambda x: np.interp(x, KNOTS, SAMPLES),
    "a table with other ends": lambda x: np.interp(x, KNOTS, SAMPLES, left=0, right=-1),
    "a table that covers": lambda x: np.interp(x, [0, 0.5, 1], SAMPLES),
    "a complex table": lambda x: np.interp(x, KNOTS, SAMPLES * (1 + 2j)),
    "polyval": lambda x: np.polyval([3, 0, -2.5], x) + np.poly1d([1, 2, 3])(x),
    "a Chebyshev series": lambda x: np.polynomial.chebyshev.chebval(x, [1, 2, 3, 4]),
    "sinc and i0": lambda x: np.sinc(3 * x) + np.i0(x),
    "a captured array": lambda x: np.sum(SAMPLES * np.cos(MODES * x)) + SAMPLES @ x**MODES,
    "a test of type": lambda x: x if isinstance(x, float) and np.isscalar(x) else 2 * x,
    "a test of shape": lambda x: x if np.ndim(x) == 0 and not hasattr(x, "__len__") else 2 * x,
    "an unknown ufunc": lambda x: special.dawsn(2 * x) * np.sqrt(x),
    "an unknown ufunc with constants": lambda x: special.jv(0.5, x) + special.jv(x, 2.0),
    "an unknown complex ufunc": lambda x: special.wofz(x),
    "a ufunc of Python's": lambda x: SINE(x) * x,
}


@pytest.mark.parametrize("function", TRACED.values(), ids=TRACED)
def test_what_is_traced(function):
    with np.errstate(invalid="ignore"):
        assert assert_same_integral(function).startswith("The function was traced")


def swallows(x):
    try:
        return x + math.exp(-1e4 * (x - 0.5) ** 2)
    except TypeError:
        return x


def masks(x):
    x = np.asarray(x)
    y = np.zeros_like(x)
    y[x > 0.5] = 1
    return y


BLACK_BOXES = {
    "branches": lambda x: x if x < 0.5 else 2 * x,
    "branches on a value, as `if`, `and`, `min` and `max`": lambda x: max(x, 0.5),
    "`math`": lambda x: math.sin(x) * x,
    "plain number": swallows,
    "rounds": lambda x: x % 0.5,
    "looks a value up": functools.cache(lambda x: x * x),
    "as text": lambda x: float(f"{x}"),
    "makes an array": masks,
    "an array of a value": interpolate.CubicSpline(KNOTS, SAMPLES),
    "array": stats.norm.pdf,
    "adds two comparisons": lambda x: x * ((np.abs(x) > 0.4) + (np.abs(x) > 0.8)),
    "`~`": lambda x: x * ~(np.abs(x) > 0.8),
    "sign of a zero": lambda x: np.sqrt(-(x + 0j)),
    "complex argument": lambda x: np.arcsin(x + 1 + 0j),
    "arrays and complex": lambda x: np.sum(np.imag(np.exp(1j * MODES * x))),
    "other than one real value": lambda x: special.beta(x, x),
    "`wofz`": lambda x: special.wofz(x + 1j),
    "`numpy.interp`": lambda x: np.interp(x, [0.3, 0.5, 0.5, 0.8], [1, 2, 4, 3]),
    "`numpy.round`": lambda x: np.round(x),
    "infinity": lambda x: np.minimum(x, np.inf),
    "differ at x": lambda x: x if type(x) is float else 2 * x,
    "more than 2000 steps": lambda x: sum(x / n for n in range(1, 1000)),
    "array of more than": lambda x: np.sum(x / np.arange(1, 5000)),
    "too long": lambda x: functools.reduce(lambda y, _: (y * y + y) / 2, range(30), x),
    "formula is refused": lambda x: functools.reduce(lambda y, _: np.sin(y), range(140), x),
}


@pytest.mark.parametrize(("reason", "function"), BLACK_BOXES.items(), ids=BLACK_BOXES)
def test_what_is_a_black_box_and_why(reason, function):
    if function is swallows:
        assert_holds(plain(swallows).integrate(0), 0.5 + math.sqrt(math.pi) / 100)
    heading = plain(function, LOW, HIGH).explain().splitlines()[0]
    assert heading.startswith("The function is a black box, because")
    assert reason in heading
    if function is not swallows:
        assert_same_integral(function, breaks=[0.4, 0.5, 0.8])


def test_a_root_that_numpy_makes_nan_is_refused_beside_i():
    with pytest.raises(IntegralError) as refusal:
        plain(lambda x: np.sqrt(x - 0.01) * np.exp(1j * x))(0)
    assert refusal.value.kind == "NotReal"


@pytest.mark.parametrize("size", [1, 1e-15])
def test_state_is_seen_however_faint(size):
    counter = itertools.count(2)
    for function in [lambda x: x + size * next(counter), lambda x: x + size * random.random()]:
        assert "changes from one call to the next" in plain(function).explain()


def test_state_is_seen_in_a_function_that_had_none():
    step, counter = [0], itertools.count(2)
    kernel = plain(lambda x: x + (0.3 + step[0] * next(counter)))
    assert is_traced(kernel)
    step[0] = 1
    assert not is_traced(kernel)


def test_a_symbol_that_was_kept_is_not_used():
    kept = []

    def function(x):
        kept.append(x)
        return x if type(x) is float else kept[0]

    assert_holds(plain(function).integrate(0), 0.5)


SCALE = 2.0


def test_whatever_the_function_reads_may_change(monkeypatch):
    samples, settings = SAMPLES.copy(), types.SimpleNamespace(shape=np.exp, power=1)

    def function(x):
        table = np.interp(x, KNOTS, samples)
        return SCALE * settings.shape(x) ** settings.power * table + np.polyval(samples, x)

    kernel, seen = plain(function, LOW, HIGH), set()
    for change in [
        lambda: None,
        lambda: monkeypatch.setitem(globals(), "SCALE", 3.0),
        lambda: samples.__setitem__(1, -4),
        lambda: setattr(settings, "power", 2),
        lambda: setattr(settings, "shape", np.cos),
        lambda: setattr(settings, "shape", math.sin),
    ]:
        change()
        expected = by_gauss(function)
        assert kernel(0) == pytest.approx(expected, rel=1e-12)
        assert pvtsi.quad(function, LOW, HIGH)[0] == pytest.approx(expected, rel=1e-7)
        seen.add(expected)
    assert len(seen) == 6


def test_a_loop_over_closures_has_one_formula():
    kernels = [plain(lambda x, k=k: np.cos(k * x) * x**k) for k in (0.3, 1.7, 2.9)]
    assert len({kernel.explain().splitlines()[0] for kernel in kernels}) == 1


def test_a_parameter_may_steer_the_function():
    kernel = plain(lambda x, k, h=np.exp: h(x) * math.cos(k) if k > 0 else x)
    assert is_traced(kernel, k=1)
    assert "Give `explain` their values" in kernel.explain()
    assert_holds(kernel.integrate(0, k=1), math.cos(1) * (math.e - 1))
    assert_holds(kernel.integrate(0, k=-1), 0.5)
    assert_holds(kernel.integrate(0, k=1, h=math.sin), math.cos(1) * (1 - math.cos(1)))


@pytest.mark.parametrize(
    "function",
    [
        lambda x, k, /: k * x,
        lambda t, *, k: k * t,
        lambda x, **values: values["k"] * x,
        lambda x, q=1, k=0, *rest: q * k * x,
        functools.partial(lambda q, x, k: q * k * x, 1),
        np.vectorize(lambda x, k: k * x),
    ],
)
def test_signatures(function):
    assert_holds(plain(function).integrate(0, k=3), 1.5)


@pytest.mark.parametrize(
    ("g", "m", "limits", "t", "exact"),
    [
        (lambda x: np.sqrt(4 - x**2), 2, (-2, 2), 2 - 1e-12, -np.pi),
        (lambda x: (1.5 - x) ** -0.97, 0, (0.5, 1.5), 0, 1 / (1 - 0.97)),
        (lambda x: 1e-9 / ((x - 0.7) ** 2 + 1e-18), 0, (-np.inf, np.inf), 0, np.pi),
        (lambda x: np.sin(3 * x), 1, (-np.inf, np.inf), 0.4, np.pi * np.cos(3 * 0.4)),
        (lambda x: x**3 / (np.exp(x) - 1), 0, (0, np.inf), 0, np.pi**4 / 15),
        (lambda x, t: np.log(abs(x - t)) / np.sqrt(1 - x**2), 0, (-1, 1), 0.3, -np.pi * np.log(2)),
    ],
)
def test_a_trace_gets_the_ends_peaks_and_tails_of_text(g, m, limits, t, exact):
    assert_holds(Kernel(g=g, m=m, x=limits).integrate(t), exact)


def test_nested_integrals():
    def inner(y):
        return pvtsi.quad(lambda x: np.exp(x * y), 0, 1)[0] * y

    assert_holds(pvtsi.quad(inner, 0, 1), math.e - 2, 1e-7)
    assert_holds(pvtsi.quad(lambda y: pvtsi.quad(np.exp, 0, y)[0], 0, 1), math.e - 2, 1e-7)
    kernel = Kernel("g = exp(k*x), m = 0")
    assert_holds(plain(lambda y: kernel(0, k=y) * y).integrate(0), math.e - 2)
