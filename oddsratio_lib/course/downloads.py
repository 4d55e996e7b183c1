"""Tell whose each file is, from how Canvas, Moodle or Blackboard named it in a download."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

from .students import Students

MOODLE = re.compile(r"(?:^|/)([^/]*?)_(\d+)_assignsubmission_[a-z]+_?/?(.*)")
BLACKBOARD = re.compile(r"(.+?)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
CANVAS = re.compile(r"(?=_(\d+)_(?:\d+_(.+)|((?:text|link)\.html))$)")
Read = Callable[[str], bytes]


@dataclass(frozen=True)
class Upload:
    """One entry of a download: its student, or else why it has none."""

    entry: str
    student: str = ""
    file: str = ""  # the student's own name for it; "" for a receipt
    attempt: str = ""
    note: str = ""
    late: bool = False
    order: str = ""  # sorts a student's uploads from first to last, if the system tells that


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFC", name).casefold())


def _spellings(students: Students, id: str) -> set[str]:
    first, last = students.name(id)
    names = first + last, last + first, students.field(id, "fullname")
    return set(map(_letters, names)) - {""}


def _plainly(name: str) -> set[str]:
    """A name as it is, without its accents, and without its accented letters."""
    forms = (unicodedata.normalize(x, name).encode("ascii", "ignore") for x in ("NFD", "NFC"))
    return {name, *(x.decode() for x in forms)} - {""}


def _base(entry: str) -> str:
    return entry.rpartition("/")[2]


def _canvas(entries: list[str], students: Students, assignment: str, read: Read) -> list[Upload]:
    ids = {students.canvas_id(id): id for id in students.rows if students.canvas_id(id)}
    if not ids:
        raise ValueError(
            "Canvas names files by its own numbers; run release with its gradebook export"
        )

    def whose(entry: str) -> Upload:
        if re.match("(late_)?anon_", _base(entry), re.IGNORECASE):
            return Upload(entry, note="it is anonymous")
        # A name or a file name may hold numbers too, so there may be several readings.
        readings = list(CANVAS.finditer(_base(entry)))
        for reading in (x for x in readings if x[1] in ids):
            name, late = re.subn("(?i)_late$", "", _base(entry)[: reading.start()])
            spellings = _spellings(students, ids[reading[1]])
            fits = any(_letters(name) in _plainly(x) for x in spellings)
            if fits or len(readings) == 1:
                other = (
                    f"placed by Canvas's number, though {name!r} is not their name on the roster"
                )
                note = ", ".join(filter(None, ["late" if late else "", "" if fits else other]))
                file = reading[2] or reading[3]
                # Canvas numbers its files as they arrive.
                number = _base(entry)[reading.end(1) + 1 :].partition("_")[0]
                order = number.zfill(20) if number.isdecimal() else ""
                return Upload(entry, ids[reading[1]], file, "", note, bool(late), order)
        return Upload(entry, note="it is from nobody on the roster")

    return list(map(whose, entries))


def _moodle(entries: list[str], students: Students, assignment: str, read: Read) -> list[Upload]:
    spellings = {id: _spellings(students, id) for id in students.rows}
    parts = {entry: match for entry in entries if (match := MOODLE.search(entry))}

    def whose(entry: str) -> Upload:
        if entry not in parts:
            return Upload(entry, note="its name is not in Moodle's form")
        name, number, file = parts[entry].groups()
        owners = [id for id in spellings if _letters(name) in spellings[id]]
        by_number = students.participants.get(assignment, {}).get(number)
        if by_number in owners or by_number and name == "Participant":
            return Upload(entry, by_number, file)
        numbers = {x[2] for x in parts.values() if _letters(x[1]) == _letters(name)}
        if len(owners) == len(numbers) == 1:
            return Upload(entry, owners[0], file)
        if owners or name == "Participant":
            cause = f"namesakes ({', '.join(owners)})" if owners else "anonymous work"
            return Upload(entry, note=f"only --worksheet can tell apart {cause}")
        return Upload(entry, note="it is from nobody on the roster")

    return list(map(whose, entries))


def _blackboard(
    entries: list[str], students: Students, assignment: str, read: Read
) -> list[Upload]:
    ids = {(students.field(id, "username") or id).casefold(): id for id in students.rows}
    parts = {entry: match for entry in entries if (match := BLACKBOARD.fullmatch(_base(entry)))}
    # A receipt names its student, and its files even where their names were mangled.
    usernames = {}
    listed = {}
    for entry, match in parts.items():
        text = "" if match[3] else read(entry).decode(errors="replace")
        if user := re.search(r"^Name: .*\((.+)\)\s*$", text, re.M):
            usernames[match[1]] = user[1].casefold()
            for own, saved in re.findall(
                r"Original filename: (.+?)\s+Filename: (.+?)\r?$", text, re.M
            ):
                listed[saved] = match[1], match[2], own

    def fits(stem: str, username: str) -> bool:
        """Titles and usernames may both hold underscores, but every file has the same title."""
        title = stem.casefold().removesuffix(username)
        shared = all(x[1].casefold().startswith(title) for x in parts.values())
        return stem.casefold().endswith(f"_{username}") and shared

    def whose(entry: str) -> Upload:
        if entry not in parts and _base(entry) not in listed:
            return Upload(entry, note="its name is not in Blackboard's form")
        stem, attempt, file = listed.get(_base(entry)) or parts[entry].groups("")
        owners = [x for x in ids if (x == usernames[stem] if stem in usernames else fits(stem, x))]
        if len(owners) == 1:
            return Upload(entry, ids[owners[0]], file, attempt, order=attempt)
        cause = f"{' or '.join(owners)}, and has no receipt" if owners else "nobody on the roster"
        return Upload(entry, note=f"it is from {cause}")

    return list(map(whose, entries))


def uploads(
    entries: list[str], students: Students, assignment: str, read: Read
) -> tuple[str, list[Upload]]:
    """The system that made a download, and whose each of its entries is."""
    counts = {
        "Moodle": sum(bool(MOODLE.search(entry)) for entry in entries),
        "Blackboard": sum(bool(BLACKBOARD.fullmatch(_base(entry))) for entry in entries),
    }
    system = max(counts, key=counts.__getitem__)
    # Canvas's form is loose enough to fit some of the others' names, so it must fit more of them.
    canvas = sum(bool(CANVAS.search(_base(x)) or re.match("(LATE_)?anon_", x)) for x in entries)
    if canvas > counts[system]:
        system = "Canvas"
    elif not counts[system]:
        raise ValueError("no file in it is named as in a Canvas, Moodle or Blackboard download")
    whose = {"Canvas": _canvas, "Moodle": _moodle, "Blackboard": _blackboard}[system]
    return system, whose(entries, students, assignment, read)
