"""Write a CSV file that is safe to open in a spreadsheet, and lose no one's edits."""

import csv
import io
import itertools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .folder import digest, read_json, write, write_json


def _as_text(value: Any) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if not isinstance(value, str):
        return f"{value:g}"
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def write_sheet(
    path: Path, rows: Iterable[Iterable[Any]], stamp: Path, quote_all: bool = False
) -> list[str]:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    writer.writerows(map(_as_text, row) for row in rows)
    # Excel needs a byte-order mark to read UTF-8, and other programs are happier without one.
    encoding = "ascii" if text.getvalue().isascii() else "utf-8-sig"
    return write_keeping_edits(path, text.getvalue().encode(encoding, "replace"), stamp)


def write_keeping_edits(path: Path, content: bytes, stamp: Path) -> list[str]:
    """Write a file, first setting aside one that is not as ``stamp`` says we left it."""
    notes = []
    if path.exists() and digest(path.read_bytes()) != read_json(stamp).get("written"):
        names = (path.with_stem(f"{path.stem}-edited-{n}") for n in itertools.count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        notes.append(f"Your edited copy is now {kept}")
    write(path, content)
    write_json(stamp, {"written": digest(content)})
    return notes
