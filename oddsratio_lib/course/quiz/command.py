"""Draw a quiz from a course's secret, and write it for a system or for paper."""

import re
from pathlib import Path

import numpy as np

from ..folder import Course, digest
from ..sheets import write_keeping_edits
from . import bank, canvas, moodle, paper

#: Each writer, and the suffix of its file.
WRITERS = {
    "moodle": (moodle.files, ".xml"),
    "canvas": (canvas.files, ".zip"),
    "paper": (paper.files, ".html"),
}
MOST_VARIANTS = 1000


def _chapters(wanted: str | None, available: list[int]) -> list[int]:
    """A range takes the chapters in it that have questions. One named alone must have some."""
    if wanted is None:
        return sorted(available)
    chosen = []
    for part in wanted.split(","):
        if not (ends := re.fullmatch(r"\s*(\d+)\s*(?:[-–]\s*(\d+)\s*)?", part)):
            raise ValueError(f"--chapters takes numbers and ranges, as in 1-4,10, not {wanted!r}")
        within = [x for x in available if int(ends[1]) <= x <= int(ends[2] or ends[1])]
        if not within:
            raise ValueError(
                f"there are no questions for {part.strip()}; "
                f"these chapters have some: {', '.join(map(str, available))}"
            )
        chosen += within
    return sorted(set(chosen))


def quiz(
    root: Path, system: str, output: Path, chapters: str | None, variants: int, name: str = ""
) -> str:
    course = Course.open(root)
    writer, suffix = WRITERS[system]
    if output.suffix.lower() != suffix:
        raise ValueError(f"the file for {system} must end in {suffix}, unlike {output}")
    if variants > MOST_VARIANTS:
        raise ValueError(f"ask for at most {MOST_VARIANTS:,} variants, not {variants:,}")
    files = bank.files(course.root / "questions")
    if not files:
        raise ValueError(
            f"{root} has no questions yet; in the book's checkout, run: oddsratio-course init"
        )
    chosen = _chapters(chapters, list(files))
    # A quiz and an exam must not share their numbers, even if neither is given a name.
    identity = [course.secret, name, system, str(chosen)]
    kinds = []
    for chapter in chosen:
        for maker in bank.makers(files[chapter]):
            parts = [*identity, str(chapter), maker.__name__]
            rng = np.random.default_rng(int(digest(*map(str.encode, parts)), 16))
            kinds.append(bank.Kind(chapter, maker.__name__, bank.variants(maker, rng, variants)))
    title = name or f"Quiz on chapter{'s' * (len(chosen) > 1)} {', '.join(map(str, chosen))}"
    lines = []
    for ending, content in writer(title, kinds).items():
        path = output.with_stem(output.stem + ending)
        lines += write_keeping_edits(path, content, course.stamp(path))
        lines.append(f"{path}: {variants} variants of each of {len(kinds)} questions")
    return "\n".join(lines)
