"""Arrays of poles and parameters, as a grid with a row for each set of parameters."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Job, integrate_grid
from ._results import Estimate, IntegralError
from ._sources import Arrays, FunctionSource, TextSource, Values, first_items

Source = TextSource | FunctionSource
Batch = tuple[list[Job], list[tuple[str, NDArray[np.complex128]]], NDArray[Any]]

_JOBS_IN_A_BATCH = 1024
"""How many traces are held at once. Each has its own copy of any table."""


def representative(poles: NDArray[Any]) -> float:
    """A pole at which to check a trace."""
    if poles.size and math.isfinite(first := poles.flat[0].real):
        return float(first)
    return float(next(iter(poles.real[np.isfinite(poles)]), 0.0))


class Grid:
    """Axes along which a parameter varies make the rows. The rest make one sweep of poles."""

    def __init__(self, source: Source, poles: NDArray[Any], values: Values, arrays: Arrays) -> None:
        self._source, self._values = source, values
        self._is_complex = poles.dtype.kind == "c"
        outer = (1,) * poles.ndim
        if arrays:
            outer = np.broadcast_shapes(outer, *(array.shape for array in arrays.values()))
            poles = np.broadcast_to(poles, np.broadcast_shapes(outer, poles.shape))
        self._shape = poles.shape
        self._order = sorted(range(len(outer)), key=lambda axis: outer[axis] == 1)
        self._arrays = {name: np.broadcast_to(a, outer).ravel() for name, a in arrays.items()}
        arranged, rows = poles.transpose(self._order), math.prod(outer)
        if not (arranged.flags.c_contiguous and arranged.flags.aligned):
            arranged = arranged.copy()
        self._poles = arranged.reshape(rows, -1 if rows else 0)

    def _batches(self) -> Iterator[Batch]:
        if not self._poles.size:
            return
        if isinstance(self._source, TextSource):
            job, _ = self._source.bind(self._values | first_items(self._arrays), 0.0)
            used = self._arrays.keys() & job.values.keys() if self._arrays else ()
            yield [job], [(name, self._arrays[name].astype(complex)) for name in used], self._poles
            return
        for start in range(0, len(self._poles), _JOBS_IN_A_BATCH):
            yield from self._traced(slice(start, start + _JOBS_IN_A_BATCH))

    def _traced(self, rows: slice) -> Iterator[Batch]:
        poles, bind = self._poles[rows], self._source.bind
        columns = {name: array[rows].tolist() for name, array in self._arrays.items()}
        sets = [
            self._values | {name: column[row] for name, column in columns.items()}
            for row in range(len(poles))
        ]
        pole = representative(poles)
        bound = [bind(values, pole) for values in sets]
        if all(is_shared for _, is_shared in bound):
            yield [job for job, _ in bound], [], poles
            return
        for values, row in zip(sets, poles, strict=True):
            for start in range(0, len(row), _JOBS_IN_A_BATCH):
                part = row[start : start + _JOBS_IN_A_BATCH]
                yield [bind(values, t)[0] for t in part.real.tolist()], [], part[:, None]

    def _shaped(self, parts: list[NDArray[Any]], empty: type) -> NDArray[Any]:
        if not parts:
            return np.empty(self._shape, dtype=empty)
        cells = parts[0] if len(parts) == 1 else np.concatenate(parts)
        arranged = cells.reshape([self._shape[axis] for axis in self._order])
        back = [self._order.index(axis) for axis in range(len(self._order))]
        return np.asarray(arranged.transpose(back), order="C")

    def values(self) -> tuple[NDArray[Any], IntegralError | None]:
        """The bare values, and the cause of the first NaN."""
        results = [integrate_grid(*batch, is_bare=True) for batch in self._batches()]
        values = self._shaped([part for part, _ in results], complex if self._is_complex else float)
        return values, next((cause for _, cause in results if cause is not None), None)

    def estimates(self) -> Estimate:
        """The estimates. The first refusal is raised."""
        results = [integrate_grid(*batch, is_bare=False) for batch in self._batches()]
        kinds = [complex if self._is_complex else float, float, np.int64]
        fields = (self._shaped([r[index] for r in results], k) for index, k in enumerate(kinds))
        return Estimate(*fields)
