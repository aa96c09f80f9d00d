import numpy as np
import pytest

from pvtsi import kramers_kronig

RAMP = np.array([0.6, 0.1, 1.0, 0.25, 0.6])


def real_of_ramp(t):
    """For an imaginary part that is x up to 1, and 1/x beyond."""
    ratio = np.where(t == 1, 1, abs(1 - t) / (1 + t))
    return (2 + np.log(ratio) * (t - 1 / t)) / np.pi


def close(found, exact):
    return np.allclose(found, exact, rtol=0, atol=1e-14, equal_nan=True)


def test_the_result_lines_up_with_the_input():
    assert close(kramers_kronig(RAMP, RAMP, tails=(1, -1), offset=2), 2 + real_of_ramp(RAMP))
    stack = kramers_kronig(list(RAMP), np.outer([1, -2], RAMP), tails=np.array([1, -1]))
    assert close(stack, np.outer([1, -2], real_of_ramp(RAMP)))


def test_wavelengths_and_an_anchor():
    found = kramers_kronig(1 / RAMP, RAMP, tails=(1, -1), anchor=(4, 3), wavelength=True)
    assert close(found, 3 + real_of_ramp(RAMP) - real_of_ramp(RAMP[3]))


def test_the_imaginary_part_from_the_real():
    x = np.geomspace(0.01, 100, 3000)
    chi = 1 / (1 - x**2 - 1j * x)
    assert np.allclose(kramers_kronig(x, 1 + chi.real, given="real", offset=1), chi.imag, atol=1e-4)


def test_the_tails_part():
    x = [0.25, 0.5, 1]
    result, tails = kramers_kronig(x, x, tails=(1, -1), return_tails=True)
    assert close(result - tails, [np.nan, 1.5 / np.pi, np.nan])


def test_a_missing_sample_draws_a_warning():
    masked = np.ma.array(RAMP, mask=RAMP == 0.25)
    for y in masked, masked.filled(np.nan):
        with pytest.warns(RuntimeWarning, match="index 3"):
            found = kramers_kronig(RAMP, y, tails=(1, -1))
        assert close(found, np.where(masked.mask, np.nan, real_of_ramp(RAMP)))
    with pytest.warns(RuntimeWarning, match=r"y\[1\] is -9999"):
        kramers_kronig([1, 2, 3], [1, -9999, 1])


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        ([1, -2], {}, "index 1: a frequency must not be negative"),
        ([1, 2, 3], {}, "shapes"),
        ([1, 1], {}, "two places"),
        ([1, 2], {"tails": (1, 0)}, "below 0"),
        ([1, 2], {"tails": 1}, "two numbers"),
        ([1, 2], {"given": "both"}, "'imag' or 'real'"),
        ([1, 2], {"offset": 0, "anchor": (1, 1)}, "not both"),
    ],
)
def test_bad_input_is_named(x, options, words):
    with pytest.raises(ValueError, match=words):
        kramers_kronig(x, [1, 2], **options)


def test_complex_samples_are_refused():
    with pytest.raises(TypeError, match="complex"):
        kramers_kronig([1, 2], [1j, 2j])
