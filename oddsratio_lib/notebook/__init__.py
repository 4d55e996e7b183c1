"""What every chapter's notebook needs: one look, and ways to prove and display an equality."""

import re
import textwrap
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._extras import needs

with needs("notebook"):
    import matplotlib.pyplot as plt
    import pandas as pd
    import sympy as sp
    from matplotlib.rcsetup import cycler

from ..plots import COLOURS
from . import typeset

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.4, 3.6),
    "figure.dpi": 110,
    "figure.constrained_layout.use": True,
    "font.size": 12,  # nine pixels, when the figure is as narrow as a phone
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "legend.frameon": False,
    "lines.linewidth": 1.8,
}


@dataclass(frozen=True, repr=False)
class _Equation:
    text: str
    latex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


def _show_warning(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    print(textwrap.fill(f"{category.__name__}: {message}", 72))


def setup() -> None:
    """Set the figure style, and show numbers to digits that every machine agrees on."""
    plt.rcParams.update(STYLE)
    np.set_printoptions(precision=4, suppress=True, legacy="1.25")
    pd.set_option("display.float_format", "{:.4f}".format)
    warnings.showwarning = _show_warning
    from IPython import get_ipython

    if shell := get_ipython():
        shell.display_formatter.formatters["text/plain"].float_precision = "%.6g"


def assert_equal(derived: Any, expected: Any) -> None:
    """Assert that SymPy reduces the difference of two expressions or matrices to zero.

    Examples
    --------
    >>> p = sp.Symbol("p")
    >>> assert_equal(1 / p + 1 / (1 - p), 1 / (p * (1 - p)))
    """
    difference = sp.Matrix([derived]) - sp.Matrix([expected])
    for entry in difference:
        if sp.cancel(entry) != 0 and (rest := sp.simplify(entry)) != 0:
            raise AssertionError(f"the two expressions differ by {rest}")


def _read_formula(formula: str, derived: Any, meanings: dict[str, Any]) -> Any:
    """The value of a formula whose names are abbreviations or symbols of the derivation."""
    symbols = sp.Tuple(derived, *meanings.values()).free_symbols
    names = {"pi": sp.pi, "oo": sp.oo} | {str(symbol): symbol for symbol in symbols} | meanings
    if unknown := set(re.findall(r"\b[^\W\d]\w*\b(?!\()", formula)) - set(names):
        raise ValueError(
            f"{', '.join(sorted(unknown))} is not in the derived expression; "
            "give its meaning as a keyword, such as q=1 - p"
        )
    value = sp.parse_expr(formula, {name: sp.sympify(x) for name, x in names.items()})
    return sp.Matrix(value) if isinstance(value, list) else value


def show(label: str, derived: Any, /, *, equals: Any, sign: str = "=", **meanings: Any) -> None:
    r"""Prove that a derived expression equals a tidy form, and display that form as an equation.

    Parameters
    ----------
    label : str
        The left side of the equation, in LaTeX.
    derived : SymPy expression or matrix
        What SymPy obtained from the model.
    equals : str or SymPy expression
        The tidy form. A string is Python in the names of the symbols, and is displayed term by
        term as written. A list of lists within it is a matrix.
    sign : str
        What stands between the two sides, such as ``r"\approx"``.
    **meanings
        Abbreviations that the string uses, such as ``q=1 - p``.

    Raises
    ------
    AssertionError
        If the two differ. Nothing is displayed then.

    Examples
    --------
    >>> p = sp.Symbol("p")
    >>> show("g'(p)", sp.log(p / (1 - p)).diff(p), equals="1/(p*q)", q=1 - p)
    g'(p) = 1/(p*q)
    """
    from IPython.display import display

    if isinstance(equals, str):
        equals = " ".join(equals.split())
        assert_equal(derived, _read_formula(equals, derived, meanings))
        tidy = typeset.latex(equals)
    elif meanings:
        raise TypeError("abbreviations need the tidy form as a string")
    else:
        assert_equal(derived, equals)
        tidy = sp.latex(equals)
    display(_Equation(f"{label} {sign} {equals}", f"{label} {sign} {tidy}"))


def assert_close(computed: Any, expected: Any, rtol: float = 1e-9) -> None:
    """Assert that numbers agree to ``rtol``; they may be SymPy's, NumPy's or lists of either.

    Examples
    --------
    >>> assert_close(sp.sqrt(2), 2**0.5)
    """
    computed = np.asarray(computed, dtype=float)
    expected = np.asarray(expected, dtype=float)
    np.testing.assert_allclose(
        computed, expected, rtol=rtol, atol=1e-14 * (expected == 0).any(), equal_nan=False
    )
