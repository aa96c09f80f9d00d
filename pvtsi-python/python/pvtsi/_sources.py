"""The two sources of a kernel's integrand: text, and a Python function."""

import inspect
import itertools
import numbers
import re
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import Job, Recipe, Text
from ._options import Options

Values = dict[str, Any]
Arrays = dict[str, NDArray[Any]]

_SCALARS = frozenset([float, int, complex, np.float64])
_MAX_TABLE_GUESSES = 256
_STAND_IN_POLE = 0.375

# Kernels that are made in a loop, or unpickled for each task, share their plans.
_parse = lru_cache(maxsize=64)(Text)
_recipe = lru_cache(maxsize=64)(Recipe)


@dataclass(frozen=True)
class Names:
    """The parameters that a kernel takes."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    takes_any: bool = False
    text: str = ""
    """A word of this that is no parameter draws only a warning, as it does from the macro."""

    def check(self, values: Values) -> None:
        if len(values) == len(self.required) and all(map(values.__contains__, self.required)):
            return
        known = self.required + self.optional
        listed = f"it takes {', '.join(known)}" if known else "it takes none"
        if "t" in values:
            raise TypeError("the pole is given by position, as in `kernel(0.3)`")
        for name in values:
            if name in known or self.takes_any:
                continue
            if not re.search(rf"(?<![^\W\d]){re.escape(name)}\b(?!\s*=)", self.text):
                raise TypeError(f"this kernel has no parameter `{name}`; {listed}")
            message = f"`{name}` is ignored, since the text means something else by it"
            warnings.warn(f"{message}; write `{{{name}}}` there for a parameter", stacklevel=4)
        for name in self.required:
            if name not in values:
                raise TypeError(f"the parameter `{name}` has no value; give it as `{name}=…`")


def _arrays(values: Values, names: Collection[str]) -> Arrays:
    """The values among `names` that are arrays of numbers."""
    arrays = {}
    for name, value in values.items():
        if type(value) in _SCALARS or name not in names:
            continue
        if np.ma.is_masked(value):
            raise TypeError(f"the parameter `{name}` has masked values")
        if isinstance(value, list | tuple | range) or hasattr(value, "__array__"):
            try:
                array = np.asarray(value)
            except ValueError:
                continue
            if array.ndim and array.dtype.kind in "biufc":
                arrays[name] = array
    return arrays


def first_items(arrays: Arrays) -> Values:
    return {name: array.flat[0].item() for name, array in arrays.items()}


@dataclass
class TextSource:
    """A formula, and values for those of its parameters that need not be given."""

    text: str
    values: Values = field(default_factory=dict)
    """Defaults, and the numbers, tables and ufuncs of a trace."""
    also_takes: tuple[str, ...] = ()
    """A traced function's parameters, some of which its formula may lack."""
    is_real: bool = False
    """Whether a formula that mentions i has a real value."""

    def __post_init__(self) -> None:
        self.parsed = _parse(self.text, self.is_real)
        self.needs_pole = self.parsed.needs_pole
        self._numbers = {name for name, is_number in self.parsed.parameters if is_number}
        self._numbers.update(self.also_takes)
        own = (name for name, _ in self.parsed.parameters if not name.startswith("#"))
        names = dict.fromkeys([*self.also_takes, *own])
        self.names = Names(
            tuple(name for name in names if name not in self.values),
            tuple(name for name in names if name in self.values),
            text=self.text,
        )

    def scanned(self, values: Values, pole: float) -> Arrays:
        """The parameters that broadcast."""
        return _arrays(values, self._numbers)

    def bind(self, values: Values, pole: float) -> tuple[Job, bool]:
        """The job at this pole, and whether it serves every other too."""
        return self.parsed.bind(self.values | values if self.values else values), True

    def explain(self, values: Values) -> str:
        if not values:
            return self.parsed.explain()
        self.names.check(values)
        return self.bind(values | first_items(self.scanned(values, 0)), 0)[0].explain()


def _signature(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The parameters after the variable."""
    if isinstance(function, np.ufunc | np.vectorize):
        function = getattr(function, "pyfunc", abs)
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        return []
    if not parameters or parameters[0].kind > inspect.Parameter.VAR_POSITIONAL:
        raise TypeError(f"{function!r} must take the variable as its first argument")
    return [each for each in parameters[1:] if each.kind is not each.VAR_POSITIONAL]


def _by_keyword(
    function: Callable[..., Any], positional: list[inspect.Parameter]
) -> Callable[..., Any]:
    def call(x: Any, /, **values: Any) -> Any:
        args = [values.pop(each.name, each.default) for each in positional]
        return function(x, *args, **values)

    return call if positional else function


class FunctionSource:
    """A Python function. It is traced at each use, with its parameters as plain values."""

    def __init__(self, function: Callable[..., Any], options: Options) -> None:
        self._recipe = _recipe(options.pieces, f"{options.text}1", options.has_span)
        self._numbers = options.numbers
        parameters = _signature(function)
        named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
        self._function = _by_keyword(function, [p for p in named if p.kind is p.POSITIONAL_ONLY])
        self._own = {each.name for each in named}
        self.takes_pole = "t" in self._own
        self.needs_pole = self.takes_pole or self._recipe.needs_pole
        named = [each for each in named if each.name != "t"]
        self._defaults = {p.name: p.default for p in named if p.default is not p.empty}
        names = dict.fromkeys([*(each.name for each in named), *self._recipe.parameters])
        self.names = Names(
            tuple(name for name in names if name not in self._defaults),
            tuple(self._defaults),
            takes_any=len(self._own) < len(parameters),
        )
        self._tables: dict[tuple[str, ...], tuple[str, ...]] = {}

    def _bind(self, values: Values, pole: float, symbolic: list[str]) -> Job:
        keywords = values
        if (of_options := self._recipe.parameters) and not self.names.takes_any:
            keywords = {name: value for name, value in values.items() if name in self._own}
        if self.takes_pole:
            keywords = {**keywords, "t": pole}
        options = self._defaults | values if of_options else values
        return self._recipe.bind_keywords(
            self._function, keywords, self._numbers, options, pole, symbolic
        )

    def bind(self, values: Values, pole: float) -> tuple[Job, bool]:
        """The job at this pole, and whether it serves every other too."""
        if not self.takes_pole:
            return self._bind(values, pole, []), True
        job = self._bind(values, pole, ["t"])
        return (job, True) if job.untraced is None else (self._bind(values, pole, []), False)

    def scanned(self, values: Values, pole: float) -> Arrays:
        """The parameters that broadcast: all arrays but those that the function needs whole."""
        arrays = _arrays(values, values)
        if not arrays or not all(array.size for array in arrays.values()):
            return arrays
        names = tuple(arrays)
        if names not in self._tables:
            self._tables[names] = self._find_tables(values, arrays, pole)
        return {name: array for name, array in arrays.items() if name not in self._tables[names]}

    def _find_tables(self, values: Values, arrays: Arrays, pole: float) -> tuple[str, ...]:
        """The fewest arrays that must stay whole for the function to return a number."""
        sizes = range(len(arrays) + 1)
        guesses = (tables for size in sizes for tables in itertools.combinations(arrays, size))
        failures = []
        for tables in itertools.islice(guesses, _MAX_TABLE_GUESSES):
            items = first_items({name: arrays[name] for name in arrays if name not in tables})
            try:
                self.bind(values | items, pole)
            except (TypeError, ValueError, IndexError, AttributeError) as failure:
                failures.append(failure)
            else:
                return tables
        raise failures[0]

    def _generic(self) -> tuple[Job, list[str]]:
        """The job with a symbol for each parameter that is a number, and their names."""
        names = [*self.names.required]
        names += [name for name, v in self._defaults.items() if isinstance(v, numbers.Number)]
        # Whole numbers, which serve as orders too.
        stand_ins = {name: float(number) for number, name in enumerate(names, start=2)}
        symbolic = [name for name in [*names, "t"] if name in self._own]
        with np.errstate(all="ignore"):
            return self._bind(stand_ins, _STAND_IN_POLE, symbolic), names

    def frozen(self) -> TextSource | None:
        """The same integral as text, if one trace serves all values of the parameters."""
        try:
            job, names = self._generic()
        except Exception:  # The function need not accept the stand-ins.
            return None
        if job.untraced is not None or self.names.takes_any:
            return None
        values = {name: value for name, value in job.values.items() if name not in names}
        values |= {name: value for name, value in self._defaults.items() if name in names}
        return TextSource(job.text, values, tuple(names), is_real=not job.is_complex)

    def explain(self, values: Values) -> str:
        if values or not self.names.required:
            self.names.check(values)
            items = first_items(self.scanned(values, _STAND_IN_POLE))
            job, is_shared = self.bind(values | items, _STAND_IN_POLE)
            return describe(job) + ("" if is_shared else "\nEach pole is taken on its own.")
        caveat = "That is with symbols for its parameters. Give `explain` their values to be sure."
        try:
            job, names = self._generic()
        except Exception as failure:  # As in `frozen`.
            return f"The function cannot be traced, since it raises {failure!r}.\n{caveat}"
        return describe(job, hidden=names, caveat=caveat if job.untraced else "")


def _shown(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"a column of {value.size} numbers"
    return f"{value!r}, a black box" if callable(value) else repr(value)


def describe(job: Job, hidden: Collection[str] = (), caveat: str = "") -> str:
    """Says whether a function was traced, or why not, and then explains its formula."""
    if job.untraced is None:
        heading = f"The function was traced: {job.text}"
    else:
        heading = f"The function is a black box, because {job.untraced}."
    values = (f"  {name} = {_shown(v)}" for name, v in job.values.items() if name not in hidden)
    return "\n".join(filter(None, [heading, caveat, *values, job.explain()]))
