"""The C functions that SciPy's `quad` accepts, as Python functions."""

import ctypes
import sys
from _ctypes import CFuncPtr
from collections.abc import Callable
from typing import Any

_DOUBLE, _INT, _DATA = ctypes.c_double, ctypes.c_int, ctypes.c_void_p
_DOUBLES = ctypes.POINTER(_DOUBLE)
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "double (double)": (_DOUBLE,),
    "double (double, void *)": (_DOUBLE, _DATA),
    "double (int, double *)": (_INT, _DOUBLES),
    "double (int, double *, void *)": (_INT, _DOUBLES, _DATA),
}


def _pointer(function: str, capsule: object, *name: bytes) -> int | None:
    prototype = ctypes.PYFUNCTYPE(_DATA, ctypes.py_object, *[ctypes.c_char_p] * len(name))
    address: int | None = prototype((function, ctypes.pythonapi))(capsule, *name)
    return address


def _wrapped(address: Any, argtypes: tuple[Any, ...], data: int | None) -> Callable[..., Any]:
    # This prototype keeps the interpreter lock, as SciPy does.
    function = ctypes.cast(address, ctypes.PYFUNCTYPE(_DOUBLE, *argtypes))
    rest = (data,) if argtypes[-1] is _DATA else ()
    if argtypes[0] is _DOUBLE:
        return lambda x, *args: function(float(x), *rest)
    return lambda *xs: function(len(xs), (_DOUBLE * len(xs))(*xs), *rest)


def as_function(func: Any) -> Callable[..., Any]:
    """Unwraps a `scipy.LowLevelCallable` or a ctypes function. Other callables stay as they are."""
    scipy = sys.modules.get("scipy")
    if scipy is not None and isinstance(func, scipy.LowLevelCallable):
        if func.signature not in _SIGNATURES:
            raise ValueError(f"the signature {func.signature!r} is none of {list(_SIGNATURES)}")
        capsule = tuple.__getitem__(func, 0)
        address = _pointer("PyCapsule_GetPointer", capsule, func.signature.encode())
        data = _pointer("PyCapsule_GetContext", capsule)
        return _wrapped(address, _SIGNATURES[func.signature], data)
    if isinstance(func, CFuncPtr):
        argtypes = tuple(func.argtypes or ())
        # An old convention declares the array of arguments as one double.
        argtypes = (_INT, _DOUBLES) if argtypes == (_INT, _DOUBLE) else argtypes
        if func.restype is not _DOUBLE or argtypes not in [(_DOUBLE,), (_INT, _DOUBLES)]:
            raise ValueError(
                "a ctypes function must be `double (double)` or `double (int, double *)`"
            )
        return _wrapped(func, argtypes, None)
    if not callable(func):
        raise ValueError(f"the integrand must be callable, not {func!r}")
    function: Callable[..., Any] = func
    return function
