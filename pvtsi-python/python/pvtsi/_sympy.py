"""SymPy's expressions as text. SymPy is never imported before the user has done so."""

import importlib.util
import inspect
import sys
from collections.abc import Callable
from typing import Any

_CIRCULAR = ["sin", "cos", "tan", "cot", "sec", "csc"]
_FUNCTIONS = {
    **{name: name for base in _CIRCULAR for name in [base, f"a{base}", f"{base}h", f"a{base}h"]},
    **{name: name for name in ["exp", "atan2", "erf", "erfc", "gamma", "sign"]},
    "log": "ln",
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "Heaviside": "heaviside",
    "re": "real",
    "im": "imag",
    "conjugate": "conj",
    "sinc": "sympy.sinc",
    "elliptic_k": "ellipk",
    "elliptic_e": "ellipe",
}
_INDEXED = {
    **{name: name for name in ["besselj", "bessely", "besseli", "besselk", "legendre"]},
    "hankel1": "hankel1",
    "hankel2": "hankel2",
    "chebyshevt": "chebyt",
    "chebyshevu": "chebyu",
}
_OPERATORS = {"Add": " + ", "Mul": "*", "And": " & ", "Or": " | "}
_CONSTANTS = {
    "Pi": "pi",
    "Exp1": "exp(1)",
    "ImaginaryUnit": "1j",
    "Infinity": "inf",
    "NegativeInfinity": "-inf",
}
_DIGITS = 40
"""To how many digits a constant that the language lacks is written."""


class _NoFormulaError(ValueError):
    """The language cannot say this."""


def is_expression(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr)


def _class_name(node: Any) -> str:
    """A user's own function may have the name of one of SymPy's."""
    kind = type(node)
    return kind.__name__ if (kind.__module__ or "").startswith("sympy.") else ""


def _operand(node: Any, variable: str) -> str:
    is_atom = node.is_Symbol or node.is_Function or (node.is_Integer and node >= 0)
    return text(node, variable) if is_atom else f"({text(node, variable)})"


def _piecewise(node: Any, variable: str) -> str:
    *pieces, (last, otherwise) = node.args
    if otherwise != sys.modules["sympy"].true:
        raise ValueError(f"{node} needs a last piece whose condition is True")
    choices = (f"where({text(test, variable)}, {text(then, variable)}, " for then, test in pieces)
    return "".join(choices) + text(last, variable) + ")" * len(pieces)


def _product(node: Any, variable: str) -> str:
    """Negative powers divide, so that the planner sees a pole as it would in typed text."""
    top, bottom = [], []
    for factor in node.as_ordered_factors():
        if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            bottom.append(_operand(factor.base ** (-factor.exp), variable))
        else:
            top.append(_operand(factor, variable))
    return "/".join(["*".join(top) or "1", *bottom])


def _comparison(node: Any, variable: str) -> str:
    a, b = (text(side, variable) for side in node.args)
    forms = {"==": f"({a} <= {b}) & ({a} >= {b})", "!=": f"({a} < {b}) | ({a} > {b})"}
    return forms.get(node.rel_op, f"{a} {node.rel_op} {b}")


def text(node: Any, variable: str = "") -> str:
    """An expression in the language. Numbers stay exact, and other symbols are parameters."""
    name, args = _class_name(node), node.args
    if node.is_Symbol:
        return str(node.name) if node.name in (variable, "t") else f"{{{node.name}}}"
    if node.is_Rational:
        return str(node)
    if node.is_Float:
        return repr(float(node))
    if name in _CONSTANTS:
        return _CONSTANTS[name]
    if name == "Mul":
        return _product(node, variable)
    if name in _OPERATORS:
        return _OPERATORS[name].join(_operand(arg, variable) for arg in args)
    if name == "Pow":
        return "^".join(_operand(arg, variable) for arg in args)
    if node.is_Relational:
        return _comparison(node, variable)
    if name == "Piecewise":
        return _piecewise(node, variable)
    is_known = name in _FUNCTIONS and (len(args) == 1 or name not in ("log", "elliptic_e"))
    if is_known or (name in _INDEXED and (args[0].is_Integer or args[0].is_Symbol)):
        arguments = ", ".join(text(arg, variable) for arg in args)
        return f"{(_FUNCTIONS | _INDEXED)[name]}({arguments})"
    if getattr(node, "is_number", False) and (value := node.evalf(_DIGITS)).is_Float:
        return f"({value})"
    raise _NoFormulaError(f"pvtsi has no formula for {node}")


def integrand(expression: Any, variable: str) -> str | Callable[..., Any]:
    """An integrand's text or, if the language lacks one of its functions, a function to trace."""
    symbols = {symbol.name: symbol for symbol in expression.free_symbols}
    if len(symbols) < len(expression.free_symbols):
        raise ValueError(f"two different symbols in {expression} have the same name")
    try:
        return text(expression, variable)
    except _NoFormulaError:
        sympy = sys.modules["sympy"]
        if unknown := expression.atoms(sympy.core.function.AppliedUndef):
            raise ValueError(f"{unknown.pop()} has no definition") from None
        first = symbols.pop(variable, sympy.Dummy())
        names = sorted(symbols)
        modules = ["scipy", "numpy"] if importlib.util.find_spec("scipy") else ["mpmath"]
        compiled = sympy.lambdify([first, *map(symbols.get, names)], expression, modules)

    def function(x: Any, /, **values: Any) -> Any:
        return compiled(x, *map(values.get, names))

    kinds = inspect.Parameter
    parameters = [kinds("_x", kinds.POSITIONAL_ONLY)]
    parameters += [kinds(name, kinds.KEYWORD_ONLY) for name in names]
    vars(function)["__signature__"] = inspect.Signature(parameters)
    return function
