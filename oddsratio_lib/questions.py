"""Questions that know their usual wrong answers: for problems, quizzes and assignments alike."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

#: An answer this near, as a share of the right one, is right unless the question says otherwise.
#: It allows for three significant digits, and for rounding on the way.
USUAL_TOLERANCE = 0.01


class Unfair(ValueError):
    """A usual mistake could pass for the right answer."""


def _tidy(text: str) -> str:
    """Join the lines of each paragraph, so that a text can be wrapped and indented in code."""
    paragraphs = (" ".join(x.split()) for x in text.split("\n\n"))
    return "\n\n".join(filter(None, paragraphs))


def either(sentences: Sequence[str]) -> str:
    """Name each of the mistakes that could have given one answer."""
    return " Another mistake gives nearly the same number: ".join(dict.fromkeys(sentences))


def _rounded(value: float) -> float:
    """To digits on which every machine agrees."""
    return float(round(value)) if abs(value) >= 1e4 else float(f"{value:.5g}")


def _html(data: Any) -> list[str]:
    """Each table's markup, without the style sheet that pandas adds."""
    tables = data if isinstance(data, list) else [] if data is None else [data]
    return [x.to_html(border=0) if hasattr(x, "to_html") else x._repr_html_() for x in tables]


@dataclass(frozen=True)
class Number:
    """A question whose answer is a number.

    Parameters
    ----------
    text : str
    right : float
    mistakes : list of pairs
        What each usual mistake gives, and a sentence that names it.
    why : str
        The working.
    within : float, optional
        The largest error allowed.
    rtol : float
        Without ``within``, the largest error as a share of the value.
    also : list of float
        What other legitimate methods give. These are right too.
    data : Table, DataFrame or a list of them, optional

    Raises
    ------
    Unfair
        If some answer would count both as right and as a mistake.

    Examples
    --------
    >>> trial = [[41, 216], [64, 180]]
    >>> wrong = [(orl.risk_ratio(trial), "That is the risk ratio.")]
    >>> question = Number("Find the odds ratio.", orl.odds_ratio(trial), wrong)
    >>> question.is_right(0.53), question.diagnosis(0.608)
    (True, 'That is the risk ratio.')
    """

    text: str
    right: float
    mistakes: Sequence[tuple[float, str]]
    why: str = ""
    _: KW_ONLY
    within: float | None = None
    rtol: float = USUAL_TOLERANCE
    also: Sequence[float] = ()
    data: Any = None

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, [*self.accepted, *(x for x, _ in self.mistakes)])):
            raise Unfair(f"an answer or a mistake is not a finite number: {self.text}")
        for wrong, sentence in self.mistakes:
            for right in self.accepted:
                if abs(wrong - right) <= self.margin(wrong) + self.margin(right):
                    raise Unfair(f"{wrong:.5g} is too near the right {right:.5g}: {sentence}")

    @property
    def accepted(self) -> list[float]:
        return [float(x) for x in (self.right, *self.also)]

    def margin(self, value: float) -> float:
        """How far an answer may lie from a value, right or wrong, and be taken for it."""
        return self.rtol * abs(value) if self.within is None else self.within

    def is_right(self, answer: float) -> bool:
        return any(abs(answer - x) <= self.margin(x) for x in self.accepted)

    def diagnoses(self, answer: float) -> list[str]:
        """The sentence of each mistake that gives this answer, the nearest first."""
        gaps = sorted((abs(answer - x), self.margin(x), says) for x, says in self.mistakes)
        return [_tidy(says) for gap, margin, says in gaps if gap <= margin]

    def diagnosis(self, answer: float) -> str:
        """What to tell a student who gives this answer, or "" if no usual mistake gives it."""
        return either(self.diagnoses(answer))

    def described(self) -> dict[str, Any]:
        """The question as plain data, from which a page or a quiz is written."""

        def answer(value: float) -> dict[str, float]:
            return {"value": _rounded(value), "within": _rounded(self.margin(value))}

        return {
            "kind": "number",
            "text": _tidy(self.text),
            "tables": _html(self.data),
            "right": [answer(x) for x in self.accepted],
            "mistakes": [answer(x) | {"says": _tidy(y)} for x, y in self.mistakes],
            "why": _tidy(self.why),
        }


@dataclass(frozen=True)
class Choice:
    """A question with one right option.

    ``mistakes`` pairs each wrong option with a sentence that says why it is wrong.

    Examples
    --------
    >>> wrong = [("Fisher's test", "That ignores the pairing.")]
    >>> Choice("Which test suits pairs?", "McNemar's test", wrong).diagnosis("Fisher's test")
    'That ignores the pairing.'
    """

    text: str
    right: str
    mistakes: Sequence[tuple[str, str]]
    why: str = ""
    _: KW_ONLY
    data: Any = None

    def __post_init__(self) -> None:
        if not self.mistakes or len(set(self.options)) <= len(self.mistakes):
            raise Unfair(f"a choice needs two or more options, all different: {self.text}")

    @property
    def options(self) -> list[str]:
        """In an order that is the same on every run, and tells nothing."""
        options = [self.right, *(x for x, _ in self.mistakes)]
        return sorted(options, key=lambda x: hashlib.sha256(_tidy(self.text + x).encode()).digest())

    def diagnosis(self, answer: str) -> str:
        return _tidy(dict(self.mistakes).get(answer, ""))

    def described(self) -> dict[str, Any]:
        return {
            "kind": "choice",
            "text": _tidy(self.text),
            "tables": _html(self.data),
            "options": [{"text": _tidy(x), "says": self.diagnosis(x)} for x in self.options],
            "right": self.options.index(self.right),
            "why": _tidy(self.why),
        }


@dataclass(frozen=True)
class Report:
    """A call for a whole analysis and its paragraph, with the points that a good answer makes."""

    text: str
    points: Sequence[str]

    def described(self) -> dict[str, Any]:
        points = [_tidy(x) for x in self.points]
        return {"kind": "report", "text": _tidy(self.text), "tables": [], "points": points}


@dataclass(frozen=True, repr=False)
class Problem:
    """A study, and questions on it.

    It displays as JSON, which nbval checks and from which the book's pages are made.
    """

    title: str
    text: str
    questions: Sequence[Number | Choice | Report]
    _: KW_ONLY
    data: Any = None

    def __repr__(self) -> str:
        described = {
            "title": self.title,
            "text": _tidy(self.text),
            "tables": _html(self.data),
            "questions": [x.described() for x in self.questions],
        }
        return json.dumps(described, ensure_ascii=False, indent=1)
