"""Times the installed module against SciPy's `quad`, and prints a table in Markdown.

Each row is a principal value with a NumPy lambda, whose parameter and pole change in every call.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, special

import pvtsi

CALLS = 64
SWEEPS = 8
POLES = 4096
PASSES = 15


class Row(NamedTuple):
    name: str
    g: Callable[[Any, Any], Any]
    exact: Callable[[Any, Any], Any]
    """The principal value over −1..1, of the pole and the parameter."""


def logarithm(t: Any) -> Any:
    return np.log((1 - t) / (1 + t))


def of_exponential(t: Any, k: Any) -> Any:
    return np.exp(k * t) * (special.expi(k * (1 - t)) - special.expi(-k * (1 + t)))


def of_wave(t: Any, k: Any) -> Any:
    (si_right, ci_right), (si_left, ci_left) = special.sici(k * (1 - t)), special.sici(k * (1 + t))
    return np.cos(k * t) * (ci_right - ci_left) - np.sin(k * t) * (si_right + si_left)


def of_peak(t: Any, width: Any) -> Any:
    return (width * logarithm(t) - 2 * t * np.arctan(1 / width)) / (t**2 + width**2)


ROWS = [
    Row("smooth: `np.exp(k*x)`", lambda x, k: np.exp(k * x), of_exponential),
    Row(
        "smooth: `1/(x + 2*k)`",
        lambda x, k: 1 / (x + 2 * k),
        lambda t, k: (logarithm(t) - np.log((2 * k + 1) / (2 * k - 1))) / (t + 2 * k),
    ),
    Row("wave: `np.cos(20*k*x)`", lambda x, k: np.cos(20 * k * x), lambda t, k: of_wave(t, 20 * k)),
    Row(
        "peak: `k/(k**2 + 2500*x**2)`",
        lambda x, k: k / (k**2 + 2500 * x**2),
        lambda t, k: of_peak(t, k / 50) / 50,
    ),
    Row(
        "peak: `np.exp(-50*k*x**2)`",
        lambda x, k: np.exp(-50 * k * x**2),
        lambda t, k: -2 * np.sqrt(np.pi) * special.dawsn(np.sqrt(50 * k) * t),
    ),
    Row(
        "ends: `np.sqrt(1 - x**2)/(x + k)`",
        lambda x, k: np.sqrt(1 - x**2) / (x + k),
        lambda t, k: np.pi * (np.sqrt(k**2 - 1) / (t + k) - 1),
    ),
    Row(
        "ends: `(1 + x)**1.5*np.sqrt(1 - x)*k`",
        lambda x, k: (1 + x) ** 1.5 * np.sqrt(1 - x) * k,
        lambda t, k: k * np.pi * (0.5 - t - t**2),
    ),
    Row(
        "end: `np.sqrt(k*(1 + x))`",
        lambda x, k: np.sqrt(k * (1 + x)),
        lambda t, k: 2 * np.sqrt(k) * (2**0.5 - np.sqrt(1 + t) * np.arctanh(np.sqrt((1 + t) / 2))),
    ),
]


def by_quad(quad: Callable[..., Any], row: Row, ts: list[float], ks: list[float]) -> list[float]:
    pairs = zip(ts, ks, strict=True)
    return [quad(row.g, -1, 1, args=(k,), weight="cauchy", wvar=t)[0] for t, k in pairs]


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def worst_error(values: Any, exact: Any) -> float:
    return float(np.max(np.abs(values - exact) / np.maximum(1, np.abs(exact))))


def measure(row: Row, random: np.random.Generator) -> tuple[list[str], list[float]]:
    """The cells of a row, and its two ratios. The contenders take turns, and medians count."""
    ts, ks = random.uniform(-0.95, 0.95, CALLS), random.uniform(1.2, 2.4, CALLS)
    poles, kernel = random.uniform(-0.95, 0.95, POLES), pvtsi.Kernel(g=row.g, m=1, x=(-1, 1))
    contenders: list[tuple[Callable[[], Any], Any]] = [
        (partial(by_quad, integrate.quad, row, ts.tolist(), ks.tolist()), row.exact(ts, ks)),
        (partial(by_quad, pvtsi.quad, row, ts.tolist(), ks.tolist()), row.exact(ts, ks)),
        (lambda: [kernel(poles, k=k) for k in ks[:SWEEPS]], row.exact(poles, ks[:SWEEPS, None])),
    ]
    errors = [worst_error(work(), exact) for work, exact in contenders]
    passes = [[seconds(work) / exact.size for work, exact in contenders] for _ in range(PASSES)]
    peer, single, swept = np.median(passes, axis=0)
    cells = [
        f"{peer * 1e6:.1f} µs ({errors[0]:.0e})",
        f"{single * 1e6:.1f} µs ({errors[1]:.0e}): **{peer / single:.1f}×**",
        f"{swept * 1e9:.0f} ns ({errors[2]:.0e}): **{peer / swept:,.0f}×**",
    ]
    return cells, [peer / single, peer / swept]


def main() -> None:
    random, ratios = np.random.default_rng(1), []
    print(f"| g on −1..1 | SciPy's `quad` | `pvtsi.quad` | a kernel, {POLES:,} poles |")
    print("| --- | --- | --- | --- |")
    for row in ROWS:
        cells, pair = measure(row, random)
        ratios.append(pair)
        print(f"| {row.name} | {' | '.join(cells)} |")
    single, swept = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"| geometric mean | | **{single:.1f}×** | **{swept:,.0f}×** |")


if __name__ == "__main__":
    main()
