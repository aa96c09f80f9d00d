import numpy as np
import pytest

import pvtsi

CRACK = "int(u(x)/(pi*(x-t)^2)) = -p, x = -1..1"


def holds(estimate, exact):
    return np.all(abs(estimate.value - exact) <= estimate.error) and np.all(estimate.error < 1e-10)


@pytest.mark.parametrize("p", [2.0, 3, 1 + 2j])
def test_a_crack_opens_as_an_ellipse(p):
    u = pvtsi.solve(CRACK, p=p)
    x = np.linspace(-0.9, 0.9, 6).reshape(2, 3)
    assert holds(u.at(x), p * np.sqrt(1 - x**2))
    assert holds(u.end(1), p * np.sqrt(2)) and holds(u.integral(), p * np.pi / 2)
    assert type(u(0.3)) is type(p * 1.0) and u(x).shape == x.shape
    assert (u.exponent(-1), u.intervals) == (0.5, [(-1, 1)])


def test_an_unknown_constant_and_a_function():
    text = "int(u(x)/(pi*(x-t))) = {f}(t) - c, x = -1..1, bounded = [-1, 1], unknowns = [c]"
    assert holds(pvtsi.solve(text, f=np.exp).constant("c"), np.i0(1.0))


def test_a_callback_keeps_its_exception():
    with pytest.raises(ZeroDivisionError):
        pvtsi.solve("u(t) + int(u(x)) = {f}(t), x = 0..1", f=lambda _: 1 // 0)


@pytest.mark.parametrize(("more", "kind"), [("", "NotUnique"), ("bounded = [-1, 1]", "NoSolution")])
def test_refusals_have_their_kind(more, kind):
    with pytest.raises(pvtsi.IntegralError) as caught:
        pvtsi.solve(f"int(u(x)/(x-t)) = exp(t), x = -1..1, {more}")
    assert caught.value.kind == kind


def test_a_failure_in_an_array_is_nan():
    u = pvtsi.solve(CRACK, p=1)
    with pytest.warns(pvtsi.IntegralWarning, match="outside"):
        assert np.isnan(u([0.0, 2.0])).tolist() == [False, True]
    with pytest.raises(pvtsi.IntegralError, match="outside"):
        u(2.0)


def test_mistakes_are_named():
    with pytest.raises(ValueError, match=r"(?s)linear.*\^\^\^"):
        pvtsi.solve("u(t) + int(u(x)^2) = 1, x = 0..1")
    for values, words in [({}, "no value"), ({"p": 1, "q": 2}, "`q`"), ({"p": np.exp}, "call")]:
        with pytest.raises(TypeError, match=words):
            pvtsi.solve(CRACK, **values)
