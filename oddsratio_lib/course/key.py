"""One student's true answers, from the assignment's generator: for feedback and the marker."""

import math
import runpy
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import nbformat
import numpy as np
from nbgrader.utils import is_grade, is_solution

from ..questions import Choice, Number, either
from .checks import GENERATOR_FILE
from .folder import Course
from .submission import answer_name, cell_id, is_test

#: A wrong answer within this share of the right one has probably been rounded too soon.
NEARLY = 0.005
ROUNDED = "That is close. Keep every digit on the way, and give at least four."


def generator(course: Course, assignment: str) -> dict[str, Any]:
    """The names that an assignment's generator defines."""
    path = course.source(assignment) / GENERATOR_FILE
    try:
        return runpy.run_path(str(path)) if path.exists() else {}
    except Exception as error:  # the instructor's own code, which may raise anything
        raise ValueError(f"{path} failed: {error!r}") from error


def as_drawn(data: dict[str, Any]) -> dict[str, Any]:
    """Recorded data with their lists as arrays again, unless they are ragged."""
    found = dict(data)
    for name in (x for x in data if isinstance(data[x], list)):
        with suppress(ValueError):
            found[name] = np.array(data[name])
    return found


@dataclass
class Key:
    data: dict[str, Any]
    questions: dict[str, Number | Choice] = field(default_factory=dict)
    facts: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, names: dict[str, Any], data: dict[str, Any]) -> "Key":
        """From a generator's ``answers`` and ``facts``, if it has them."""
        key = cls(data)
        if "answers" in names:
            for name, x in names["answers"](as_drawn(data)).items():
                key.questions[name] = x if isinstance(x, Number | Choice) else Number("", x[0], [])
        if "facts" in names:
            key.facts = names["facts"](as_drawn(data))
        return key

    def right(self, name: str) -> str:
        question = self.questions.get(name)
        if isinstance(question, Number):
            return " or ".join(f"{x:.5g}" for x in question.accepted)
        return question.right if question else ""

    def diagnoses(self, name: str, given: float | str | None) -> list[str]:
        """The usual mistakes that give a wrong answer."""
        question = self.questions.get(name)
        if isinstance(question, Number) and isinstance(given, float):
            return question.diagnoses(given)
        if isinstance(question, Choice) and isinstance(given, str):
            codes = (x for x in self.data.values() if isinstance(x, dict))
            chosen = (options.get(given.strip().upper()) for options in codes)
            sentence = question.diagnosis(next(filter(None, chosen), ""))
            return [sentence] if sentence else []
        return []

    def is_close(self, name: str, given: float | str | None) -> bool:
        question = self.questions.get(name)
        if not (isinstance(question, Number) and isinstance(given, float)):
            return False
        is_a_count = isinstance(question.right, Integral)  # a statistic can be whole by chance
        return not is_a_count and math.isclose(given, question.right, rel_tol=NEARLY)


def explain(key: Key, notebook: Any, verdicts: dict[str, Any]) -> None:
    """Add the right answer to each verdict, and name the mistake in each failure.

    A mistake costs marks once. A later answer that is wrong by just that mistake is carried.
    Where two mistakes give one number, the student has the benefit of the doubt.
    """
    charged: set[str] = set()
    for test in filter(is_test, notebook.cells):
        name = answer_name(test)
        verdict = verdicts[cell_id(test)]
        verdict["right"] = key.right(name)
        if verdict["error"] != "AssertionError":
            continue
        fitting = key.diagnoses(name, verdict.get("given"))
        if repeated := [x for x in fitting if x in charged]:
            verdict["says"] = repeated[0]
            verdict["carried"] = True
        elif fitting:
            verdict["says"] = either(fitting)
            charged.update(fitting)
        elif key.is_close(name, verdict.get("given")):
            verdict["says"] = ROUNDED


def passed(verdict: dict[str, Any]) -> bool:
    return not verdict["error"] or verdict.get("carried", False)


def model_answer(cell: Any) -> str:
    """A cell of the source notebook, without nbgrader's markers."""
    lines = cell.source.splitlines()
    return "\n".join(x for x in lines if not x.lstrip().startswith(("### BEGIN", "### END", "===")))


def with_notes_for_the_marker(notebook: Any, model: Any, key: Key) -> Any:
    """A copy in which the rubric and the student's true numbers precede each written answer."""
    numbers = key.facts | {f"`{name}`": key.right(name) for name in key.questions}
    listing = "\n".join(f"- {name}: {value}" for name, value in numbers.items())
    rubrics = {cell_id(x): x for x in model.cells if is_grade(x) and is_solution(x)}
    cells = []
    for cell in notebook.cells:
        if source := rubrics.get(cell_id(cell)):
            rubric = model_answer(source)
            parts = [f"```python\n{rubric}\n```" if source.cell_type == "code" else rubric]
            parts += ["**This student's true numbers**", listing] if listing else []
            text = "\n\n".join(["**For the marker**", *parts])
            cells.append(nbformat.v4.new_markdown_cell(text, metadata={"for_the_marker": True}))
        cells.append(cell)
    return nbformat.v4.new_notebook(cells=cells, metadata=notebook.metadata)
