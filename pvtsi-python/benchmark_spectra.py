"""Times `kramers_kronig` beside pykk and SciPy's `hilbert`, which it needs installed.

Each error is the worst against the oscillator's own real part, over its peak, so it includes what
the samples and their missing tails cost. Times are processor times, over all threads.
"""

import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pykk
from scipy import fft, signal

import pvtsi

Method = Callable[[Any, Any], Any]
TOP = 6.0


def by_hilbert(x: Any, y: Any, padding: int) -> Any:
    """For even steps from 0. The spectrum is made odd, and padded with zeros."""
    odd = np.concatenate([-y[:0:-1], y])
    return -signal.hilbert(odd, fft.next_fast_len(padding * odd.size)).imag[x.size - 1 : odd.size]


def resampled(method: Method, x: Any, y: Any) -> Any:
    """The peers need even steps, so they get as many of those."""
    even = np.linspace(0, x[-1], x.size)
    return np.interp(x, even, method(even, np.interp(even, x, y)))


def measure(method: Method, x: Any, chi: Any) -> str:
    y = chi.imag.copy()
    # The last tenth is left out, since a spectrum that is cut off has a logarithm there.
    inner = (x > 0) & (x < 0.9 * TOP)
    error = np.max(abs(method(x, y) - chi.real)[inner]) / np.max(abs(chi.real))
    seconds = min(timeit.repeat(lambda: method(x, y), timer=time.process_time, number=1, repeat=5))
    return f"{seconds * 1e3:.3g} ms ({error:.0e})"


def main() -> None:
    peers: list[Method] = [
        pykk.imag2real,
        partial(by_hilbert, padding=1),
        partial(by_hilbert, padding=8),
    ]
    print("| samples | `kramers_kronig` | pykk | `hilbert` | `hilbert`, padded 8 times |")
    print("| --- | --- | --- | --- | --- |")
    for count in 1000, 20_000:
        steps = np.linspace(0, 1, count)
        # A narrow line, measured finely only around its centre at 2.
        uneven = 2 + 0.002 * np.sinh(np.interp(steps, [0, 1], np.arcsinh([-1000, 2000])))
        uneven[0] = 0
        for name, x, width in ("even", TOP * steps, 0.3), ("uneven", uneven, 0.003):
            chi = 1 / (4 - x**2 - 1j * width * x)
            others = peers if name == "even" else [partial(resampled, peer) for peer in peers]
            methods: list[Method] = [pvtsi.kramers_kronig, *others]
            cells = [measure(method, x, chi) for method in methods]
            print(f"| {count:,}, {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
