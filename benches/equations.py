"""The usual NumPy recipes for some of equations.tsv, with n doubled until two sizes agree.

Each is told its exponents and its singular part, which pvtsi finds for itself.
Run it with OPENBLAS_NUM_THREADS=1, as pvtsi uses one thread.
"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Function = Callable[..., Any]
Method = Callable[[int, float], Any]

AGREEMENT = 1e-10
SIZES = [16 << doublings for doublings in range(8)]


def nothing(*_: Any) -> float:
    return 0.0


def airfoil(f: Function, rest: Function = nothing) -> Method:
    """Cauchy's kernel over π plus `rest`, with u = 0 at 1, by Gauss and Chebyshev's rule."""

    def solve(n: int, at: float) -> Any:
        step = np.pi / (2 * n + 1)
        angles, t = step * np.arange(2, 2 * n + 1, 2), np.cos(step * np.arange(1, 2 * n, 2))
        x = np.cos(angles)
        matrix = 1 / (np.pi * (x - t[:, None])) + rest(x, t[:, None])
        smooth = np.linalg.solve(matrix, f(t)) / (2 * step * (1 - x))
        weights = (-1) ** np.arange(n) * np.sin(angles) * np.sin(angles / 2) / (at - x)
        return np.sqrt((1 - at) / (1 + at)) * (weights @ smooth) / weights.sum()

    return solve


def crack(f: Function, rest: Function = nothing, a: Function = nothing, b: float = 1) -> Method:
    """a u plus b times the double pole over π plus `rest`, in a series of sines."""

    def solve(n: int, at: float) -> Any:
        k = np.arange(1, n + 1)
        angles = np.pi * k / (n + 1)
        t, sines = np.cos(angles)[:, None], np.sin(np.outer(angles, k))
        matrix = a(t) * sines - b * k * sines / np.sin(angles)[:, None]
        if rest is not nothing:
            matrix += (rest(t.T, t) * np.sin(angles) * np.pi / (n + 1)) @ sines
        return np.linalg.solve(matrix, f(t[:, 0])) @ np.sin(k * np.arccos(at))

    return solve


def symm(n: int, at: float) -> Any:
    k = np.arange(n)
    angles = np.pi * (k + 0.5) / n
    matrix = -np.pi * np.cos(np.outer(angles, k)) / np.where(k, k, 1 / np.log(2))
    terms = np.linalg.solve(matrix, np.exp(np.cos(angles)))
    return terms @ np.cos(k * np.arccos(at)) / np.sqrt(1 - at**2)


def love(n: int, at: float, gap: float = 0.01) -> Any:
    """Nyström's method on panels of 16 of Gauss's nodes."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    half = 16 / n
    x = (np.arange(-1 + half, 1, 2 * half)[:, None] + half * nodes).ravel()
    weights = np.tile(weights, n // 16) * half * gap / np.pi
    u = np.linalg.solve(np.eye(n) - weights / ((x - x[:, None]) ** 2 + gap**2), np.ones(n))
    return 1 + (weights / ((x - at) ** 2 + gap**2)) @ u


def hilbert(n: int, at: float) -> Any:
    k, t = np.arange(-n // 2, n // 2), 2 * np.pi * np.arange(n)[:, None] / n
    matrix = (2 + np.cos(t) + 1j * np.sign(k)) * np.exp(1j * k * t)
    return np.linalg.solve(matrix, np.exp(np.sin(t[:, 0]))) @ np.exp(1j * k * at)


def image(x: Any, t: Any) -> Any:
    return (12 * (x + 1.1) * (t + 1.1) / (x + t + 2.2) ** 4 - 1 / (x + t + 2.2) ** 2) / np.pi


def wing(chord: Function) -> Method:
    return crack(lambda t: np.full_like(t, 0.1), a=lambda t: 1 / (np.pi * chord(t)), b=-1 / 4)


METHODS: dict[str, Method] = {
    "airfoil with a flap": airfoil(lambda t: -1.0 * (t > 0.5)),
    "plate above a wall": airfoil(
        lambda t: -np.ones_like(t), lambda x, t: (t - x) / ((x - t) ** 2 + 0.25) / np.pi
    ),
    "one crack": crack(lambda t: -np.exp(t)),
    "crack near a free edge": crack(lambda t: -np.ones_like(t), image),
    "elliptic wing": wing(lambda t: np.sqrt(1 - t**2) / np.pi),
    "tapered wing": wing(lambda t: (1 - 0.6 * abs(t)) / 2.8),
    "Symm's equation": symm,
    "Love's equation, gap 0.01": love,
    "Hilbert's kernel, periodic": hilbert,
}


def doubled(method: Method, at: float) -> tuple[Any, int]:
    last = np.inf
    for n in SIZES:
        value = method(n, at)
        if abs(value - last) <= AGREEMENT * abs(value):
            break
        last = value
    return value, n


def main() -> None:
    print("| equation | time | size | error |\n| --- | --- | --- | --- |")
    for line in Path(__file__).with_suffix(".tsv").read_text().splitlines():
        name, _, at, real, _ = line.split("\t")
        if name not in METHODS:
            continue
        times: list[float] = []
        while len(times) < 3 or sum(times) < 0.1:
            start = time.perf_counter()
            value, n = doubled(METHODS[name], float(at))
            times.append(time.perf_counter() - start)
        error = abs(value / float(real) - 1)
        print(f"| {name} | {1e3 * min(times):.2f} ms | {n} | {error:.0e} |")


if __name__ == "__main__":
    main()
