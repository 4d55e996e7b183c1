"""Draw the variants of each kind of question in a course's folder `questions`."""

import re
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...questions import Choice, Number, Unfair

Maker = Callable[[np.random.Generator], Number | Choice]
MOST_DRAWS = 200
#: Canvas's tools write four decimals, which would spoil a smaller answer.
SMALLEST_ANSWER = 0.01


@dataclass(frozen=True)
class Kind:
    """The variants of one question, as `described` gives them."""

    chapter: int
    name: str
    variants: list[dict[str, Any]]

    @property
    def title(self) -> str:
        return f"Chapter {self.chapter}: {self.name.replace('_', ' ')}"


def files(folder: Path) -> dict[int, Path]:
    """Each chapter's file of questions."""
    named = ((re.fullmatch(r"chapter_(\d+)", x.stem), x) for x in sorted(folder.glob("*.py")))
    return {int(match[1]): path for match, path in named if match}


def makers(path: Path) -> list[Maker]:
    try:
        return list(runpy.run_path(str(path))["QUESTIONS"])
    except Exception as error:  # the instructor's own code, which may raise anything
        raise ValueError(f"{path} does not give a list called QUESTIONS: {error!r}") from error


def draw(maker: Maker, rng: np.random.Generator) -> Number | Choice:
    """Draw until no usual mistake could pass for the right answer."""
    for _ in range(MOST_DRAWS):
        try:
            question = maker(rng)
        except Unfair as error:
            cause = str(error)
            continue
        except Exception as error:
            raise ValueError(f"the question {maker.__name__} failed: {error!r}") from error
        if isinstance(question, Choice) or not 0 < abs(question.right) < SMALLEST_ANSWER:
            return question
        cause = f"its answer was under {SMALLEST_ANSWER}"
    raise ValueError(f"{MOST_DRAWS} draws of the question {maker.__name__} were unfair: {cause}")


def variants(maker: Maker, rng: np.random.Generator, count: int) -> list[dict[str, Any]]:
    """They differ, unless the question has too few forms."""
    found: list[dict[str, Any]] = []
    while len(found) < count:
        for _ in range(MOST_DRAWS):
            question = draw(maker, rng)
            variant = question.described()
            if isinstance(question, Number) and question.within is None:
                variant["text"] += " Give three significant digits."
            if variant not in found:
                break
        found.append(variant)
    return found
