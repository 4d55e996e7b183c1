"""What an assignment's notebook imports: the student's data, hints, and the tests that mark."""

import json
import math
import runpy
from collections.abc import Callable, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ..questions import Choice, Number, Unfair
from .class_data import CLASS_FILE, own_data

DATA_FILE = "data.json"
GENERATOR_FILE = "make_data.py"
#: The marking tolerance, which accepts four significant digits.
RTOL = 5e-4


def make_data(generator: Path, seed: int) -> dict[str, Any]:
    """Run an assignment's ``make_data(rng)``, and reduce its answer to what JSON holds."""
    data = runpy.run_path(str(generator))["make_data"](np.random.default_rng(seed))
    return json.loads(json.dumps(data, default=lambda x: x.tolist(), allow_nan=False))


def load() -> dict[str, Any]:
    """This student's data. Beside a source notebook, it is a sample from the generator.

    In the handout for a whole class, it asks once for the student's id.
    """
    if Path(CLASS_FILE).exists() and not Path(DATA_FILE).exists():
        id = input("Your student id or email address: ")
        Path(DATA_FILE).write_text(json.dumps(own_data(Path(CLASS_FILE), id)), encoding="utf-8")
        print(f"These are the data of {id}. If that is not you, delete {DATA_FILE} and run again.")
    if Path(DATA_FILE).exists():
        return json.loads(Path(DATA_FILE).read_text(encoding="utf-8"))
    if Path(GENERATOR_FILE).exists():
        return make_data(Path(GENERATOR_FILE), seed=0)
    raise FileNotFoundError(
        f"{DATA_FILE} or {CLASS_FILE} came with this notebook; keep them in one folder"
    )


def fair_draw(
    rng: np.random.Generator,
    draw: Callable[[np.random.Generator], dict[str, Any]],
    answers: Callable[[dict[str, Any]], dict[str, Any]],
) -> dict[str, Any]:
    """Draw data until no usual mistake comes near enough to the right answer to pass for it.

    ``answers`` gives a `value` or an `option` for each name. A plain list will also do, of the
    right value and then the wrong ones.
    """
    for _ in range(1000):
        data = draw(rng)
        try:
            found = answers(data).items()
        except Unfair as error:
            cause = str(error)
            continue
        lists = {name: x for name, x in found if not isinstance(x, Number | Choice)}
        near = [x for x, (a, *others) in lists.items() if np.isclose(others, a, 3 * RTOL, 0).any()]
        if not near:
            return data
        cause = f"for {near[0]}"
    raise ValueError(f"in 1,000 draws some wrong method always passed; the last was {cause}")


def value(right: float, *mistakes: tuple[float, str], also: Sequence[float] = ()) -> Number:
    """A numerical answer, with what each usual mistake gives and a sentence that names it.

    The margins are half as wide again as the marking tolerance. That leaves room between a right
    answer and a wrong one that has been rounded to four digits.
    """
    return Number("", right, mistakes, rtol=1.5 * RTOL, also=also)


def option(right: str, verdicts: dict[str, str]) -> Choice:
    """A choice, from each option and what to tell a student who picks it wrongly."""
    return Choice("", right, [x for x in verdicts.items() if x[0] != right])


def coded_options(rng: np.random.Generator, options: list[str]) -> dict[str, str]:
    """Shuffle the options of a question, and give each a code that is this student's alone.

    Examples
    --------
    >>> sorted(coded_options(np.random.default_rng(1), ["yes", "no"]).values())
    ['no', 'yes']
    """
    letters = rng.permutation(list("BCDFGHJKLMNPQRSTVWXZ"))
    order = rng.permutation(len(options))
    return {f"{letters[i]}{rng.integers(1000, 10000)}": options[i] for i in order}


def hint(looks_right: Any, advice: str) -> None:
    """Stop with advice if an answer shows the mark of a usual mistake."""
    if not looks_right:
        raise AssertionError(advice)


def number(answer: Any) -> float:
    """An answer as a float, with a hint if it is not one number."""
    if getattr(answer, "is_number", False) and answer.is_real:  # SymPy's numbers
        return float(answer)
    if getattr(answer, "size", None) == 1:  # an array, a Series or a DataFrame
        answer = np.asarray(answer).item()
    kind = type(answer).__name__
    hint(
        isinstance(answer, Real) and not isinstance(answer, bool), f"Give one number, not a {kind}."
    )
    hint(not math.isnan(answer), "Your answer is nan: look for a division of 0 by 0.")
    return float(answer)


def assert_number(
    answer: Any, right: float, rtol: float = RTOL, also: Sequence[float] = ()
) -> None:
    """Mark a number. ``also`` holds what any other legitimate methods give.

    Examples
    --------
    >>> assert_number(3.709, 55 * 164 / (19 * 128))
    """
    fits = (math.isclose(number(answer), x, rel_tol=rtol) for x in (right, *also))
    hint(any(fits), f"The answer is {right:.6g}.")


def formula(answer: Any, *symbols: str) -> Any:
    """An answer as a SymPy expression, with a hint if it is none or uses other symbols."""
    import sympy as sp

    hint(isinstance(answer, sp.Expr), "Give a SymPy expression, not text or a Python number.")
    stray = sorted({symbol.name for symbol in answer.free_symbols} - set(symbols))
    hint(not stray, f"Use only {', '.join(symbols)}; your answer also has {', '.join(stray)}.")
    return answer


def assert_formula(answer: Any, right: Any) -> None:
    """Mark a SymPy expression for equivalence, whatever its form and its symbols' assumptions.

    Symbols are matched by name, and the two are compared at a dozen points between 0 and 1.
    Simplifying their difference could run for ever, or miss an identity.

    Examples
    --------
    >>> import sympy as sp
    >>> p = sp.Symbol("p")
    >>> assert_formula(1 / p + 1 / (1 - p), 1 / (p - p**2))
    """
    import sympy as sp

    hint(isinstance(answer, sp.Expr), "Give a SymPy expression.")
    names = sorted({symbol.name for symbol in answer.free_symbols | right.free_symbols})
    for point in np.random.default_rng(0).integers(50, 950, (12, len(names))):
        values = {name: sp.Rational(int(x), 997) for name, x in zip(names, point, strict=True)}
        ours, theirs = (
            complex(e.doit().xreplace({s: values[s.name] for s in e.free_symbols}).evalf(30))
            for e in (right, answer)
        )
        hint(abs(ours - theirs) <= 1e-9 * abs(ours), f"The answer is equivalent to {right}.")


def choice(answer: Any, options: dict[str, str]) -> str:
    """The option that an answer's code stands for, with a hint if it is not one of the codes."""
    code = str(answer).strip().upper()
    hint(code in options, f"Give one of your own codes, in quotes: {', '.join(options)}.")
    return options[code]
