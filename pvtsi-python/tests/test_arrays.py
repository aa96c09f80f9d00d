"""Poles and parameters broadcast as in NumPy."""

import math

import numpy as np
import pytest

from pvtsi import IntegralError, IntegralWarning, Kernel

LINES = {
    "text": "a + b*x",
    "traced": lambda x, a, b: a + b * x,
    "black box": lambda x, a, b: a + b * float(x),
    "traced for each pole": lambda x, a, b, t: a + b * x + 0 * math.sin(t),
    "black box for each pole": lambda x, a, b, t: a + b * float(x - t) + b * t,
}


def exact(t, a, b):
    t, a, b = map(np.asarray, (t, a, b))
    return b + (a + b * t) * np.log(np.abs((1 - t) / t))


@pytest.mark.parametrize("g", LINES.values(), ids=LINES)
@pytest.mark.parametrize(
    "shapes",
    [
        [(5,), (), ()],
        [(), (4,), ()],
        [(4,), (4,), (1,)],
        [(3, 1), (4,), ()],
        [(70,), (2, 1), (3, 1, 1)],
        [(2, 1, 3, 1), (4, 1, 1), (2, 1, 1, 5)],
        [(1,), (), ()],
        [(0,), (), ()],
        [(3,), (0, 1), ()],
    ],
    ids=str,
)
def test_shapes(g, shapes):
    random = np.random.default_rng(1)
    t, a, b = (random.uniform(0.1, 0.9, shape) for shape in shapes)
    kernel = Kernel(g=g, m=1)
    values, estimate = kernel(t, a=a, b=b), kernel.integrate(t, a=a, b=b)
    np.testing.assert_allclose(values, exact(t, a, b), rtol=0, atol=1e-12, strict=True)
    assert all(field.shape == values.shape for field in estimate)
    assert (abs(estimate.value - exact(t, a, b)) <= estimate.error + 1e-15).all()


@pytest.mark.parametrize("g", LINES.values(), ids=LINES)
def test_lists_strides_and_complex_parameters(g):
    t, a = np.linspace(0.9, 0.1, 12).reshape(3, 4).T[::2], [1, 2j, 3]
    np.testing.assert_allclose(Kernel(g=g, m=1)(t, a=a, b=2), exact(t, a, 2), atol=1e-12)


@pytest.mark.parametrize("g", LINES.values(), ids=LINES)
def test_shapes_that_do_not_fit(g):
    with pytest.raises(ValueError, match="broadcast"):
        Kernel(g=g, m=1)([0.1, 0.2], a=[1, 2, 3], b=1)


@pytest.mark.parametrize("g", [LINES["text"], LINES["traced"]])
@pytest.mark.parametrize(("poles", "parameters"), [(100_000, 1), (1, 6_000), (300, 30)])
def test_long_arrays(g, poles, parameters):
    t, a = np.linspace(0.01, 0.99, poles), np.linspace(2, 3, parameters)[:, None]
    np.testing.assert_allclose(Kernel(g=g, m=1)(t, a=a, b=2), exact(t, a, 2), atol=1e-12)


def test_a_real_integral_of_complex_parts():
    kernel, t = Kernel(g=lambda x: abs(3 * np.exp(1j * x)), m=1), np.array([0.2, 0.7])
    np.testing.assert_allclose(kernel(t), exact(t, 3, 0), strict=True)
    np.testing.assert_allclose(kernel.integrate(t).value, exact(t, 3, 0), strict=True)


@pytest.mark.parametrize("dtype", ["f4", ">f8", "O", np.dtype("u1, f8")])
def test_poles_in_any_storage(dtype):
    stored = np.zeros(2, dtype)
    t = stored["f1"] if stored.dtype.names else stored
    t[:] = 0.25, 0.75
    for part in [slice(2), slice(1)]:
        np.testing.assert_allclose(Kernel("g = 1, m = 1")(t[part]), np.log([3, 1 / 3])[part])


def test_complex_poles():
    z = np.linspace(-1, 2, 20_000) + np.array([[1e-3j], [-0.5j]])
    kernel, expected = Kernel("g = 1, m = 1"), np.log(1 - z) - np.log(-z)
    np.testing.assert_allclose(kernel(z), expected, atol=1e-12)
    np.testing.assert_allclose(kernel.cauchy(z[:, ::50]).value, expected[:, ::50], atol=1e-12)


def test_a_limit_broadcasts():
    c = np.array([1.0, 2.0, 5.0])
    kernel = Kernel(g=lambda x, c: c * np.sqrt(c**2 - x**2), m=2, x=("-c", "c"))
    np.testing.assert_allclose(kernel(0.3, c=c), -np.pi * c)
    np.testing.assert_allclose(Kernel(g=np.exp, m=0, x=(0, "c"))(0, c=c), np.expm1(c))


@pytest.mark.parametrize(
    "g",
    [
        "k*interp(x, xs, ys)",
        lambda x, k, xs, ys: k * np.interp(x, xs, ys),
        lambda x, k, xs, ys: k * np.interp(float(x), xs, ys),
        lambda x, k, xs, ys: k * np.interp(2 * x, 2 * xs, ys),
    ],
)
def test_a_table_does_not_broadcast(g):
    kernel = Kernel(g=g, m=0, x=(1, 4), breaks=[2])
    table = {"xs": np.array([1.0, 2.0, 4.0]), "ys": np.array([0, 1, 0.5])}
    np.testing.assert_allclose(kernel(0, k=[1, 2, 3], **table), [2, 4, 6])
    assert kernel(0, k=2, **table) == pytest.approx(4)


def test_whole_numbers_stay_whole():
    kernel = Kernel(g=lambda x, n: sum(x**j for j in range(n)), m=0)
    np.testing.assert_allclose(kernel(0, n=np.arange(1, 4)), [1, 3 / 2, 11 / 6])


@pytest.mark.parametrize("count", [3, 200_000])
def test_refusals_are_nan_with_one_warning(count):
    kernel, t = Kernel("g = 1, m = 1"), np.linspace(1, 0, count)
    with pytest.warns(IntegralWarning, match=f"2 of {count} .* end x = 1.0") as caught:
        values = kernel(t)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isnan(values[[0, -1]]).all()
    np.testing.assert_allclose(values[1:-1], exact(t[1:-1], 1, 0), atol=1e-11)
    with pytest.raises(IntegralError) as refusal:
        kernel.integrate(t)
    assert refusal.value.place == 1
