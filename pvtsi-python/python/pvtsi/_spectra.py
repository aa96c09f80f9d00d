"""The Kramers-Kronig transform of a measured spectrum."""

import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native


def _samples(name: str, values: ArrayLike) -> NDArray[np.float64]:
    if np.iscomplexobj(values):
        raise TypeError(f"{name} is complex; pass its real or its imaginary part")
    return np.asarray(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan))


def _pair(name: str, values: Sequence[float]) -> tuple[float, float]:
    if np.shape(values) != (2,):
        raise ValueError(f"{name} must be two numbers")
    return float(values[0]), float(values[1])


def kramers_kronig(
    x: ArrayLike,
    y: ArrayLike,
    *,
    given: Literal["imag", "real"] = "imag",
    tails: Sequence[float] | None = None,
    offset: float | None = None,
    anchor: Sequence[float] | None = None,
    wavelength: bool = False,
    return_tails: bool = False,
) -> Any:
    """The real part of a spectrum from samples of its imaginary part, or the reverse.

    With y the linear interpolant of the samples, continued by its tails, the result is exactly::

        given imag:  offset + (2/π) PV ∫₀^∞ x y(x)/(x² − t²) dx
        given real:  −(2t/π) PV ∫₀^∞ (y(x) − offset)/(x² − t²) dx

    Parameters
    ----------
    x : array_like
        The frequencies, in any order and at any spacing. Samples at one frequency are averaged.
    y : array_like
        The samples, along its last axis. NaN and masked ones are left out, with a warning.
    given : {"imag", "real"}
        Which part `y` is.
    tails : (P, Q), optional
        Below and above the samples, y (less the offset, if real) goes on as x**P and x**Q.
        By default (1, -3), or (0, -2) if real, as for a damped oscillator.
    offset : float, optional
        The real part at infinity. By default 0.
    anchor : (X, value), optional
        Instead of an offset: the real part has this value at X, in the unit of `x`.
    wavelength : bool
        Whether `x` holds wavelengths, in any unit. The frequencies are then their reciprocals.
    return_tails : bool
        Whether to return, second, the part of the result that comes from the tails, which are a
        guess. It is NaN at an end sample, where it is unbounded.

    Returns
    -------
    ndarray
        The other part at each `x`, in the shape of `y`.

    Examples
    --------
    >>> import numpy as np, pvtsi
    >>> x = np.geomspace(0.01, 100, 2000)
    >>> chi = 1 / (1 - x**2 - 0.5j * x)
    >>> bool(np.allclose(pvtsi.kramers_kronig(x, chi.imag), chi.real, atol=1e-3))
    True
    """
    if given not in ("imag", "real"):
        raise ValueError(f"given must be 'imag' or 'real', not {given!r}")
    if offset is not None and anchor is not None:
        raise ValueError("give an offset or an anchor, not both")
    level = (None, 0.0 if offset is None else offset) if anchor is None else _pair("anchor", anchor)
    powers = None if tails is None else _pair("tails", tails)
    places, samples = _samples("x", x), _samples("y", y)
    if places.ndim != 1 or samples.shape[-1:] != places.shape:
        raise ValueError(
            f"x must be a vector as long as the last axis of y, but their shapes are "
            f"{places.shape} and {samples.shape}"
        )
    result, from_tails = np.empty(samples.shape), np.empty(samples.shape)
    doubts: list[str] = []
    for row in np.ndindex(samples.shape[:-1]):
        result[row], from_tails[row], found = _native.kramers_kronig(
            places,
            samples[row],
            given == "real",
            powers,
            level,
            bool(wavelength),
            bool(return_tails),
        )
        doubts = doubts or found
    for doubt in doubts:
        warnings.warn(doubt, RuntimeWarning, stacklevel=2)
    return (result, from_tails) if return_tails else result
