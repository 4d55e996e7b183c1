"""Who is in the course: each student's rows, from every class list that has been released to."""

from collections import Counter
from dataclasses import dataclass

from .folder import Course, folders_in, read_json, write_json
from .roster import HEADINGS, Roster, simplified

#: Columns that tell that two rows are one person, whatever ids they were given.
KEYS = ("emailaddress", "email", "username", "sisloginid", "sisuserid", "idnumber", "studentid")
Rows = dict[str, dict[str, str]]  # by the system that wrote them


def _field(rows: Rows, *headings: str) -> str:
    cells = {simplified(k): v for row in rows.values() for k, v in row.items() if v}
    return next((cells[heading] for heading in headings if heading in cells), "")


@dataclass
class Students:
    course: Course
    rows: dict[str, Rows]
    participants: dict[str, dict[str, str]]  # for each assignment, from Moodle's numbers to ids

    @classmethod
    def of(cls, course: Course) -> "Students":
        kept = read_json(course.root / "students.json")
        rows = {id: kept.get("rows", {}).get(id, {}) for id in folders_in(course.root / "records")}
        return cls(course, rows, kept.get("participants", {}))

    def save(self) -> None:
        kept = {"rows": self.rows, "participants": self.participants}
        write_json(self.course.root / "students.json", kept)

    def field(self, id: str, *headings: str) -> str:
        """What a student has under the first of these simplified headings that is filled."""
        return _field(self.rows[id], *headings)

    def name(self, id: str) -> tuple[str, str]:
        """First and last name. A name that cannot be split is all last."""
        last = self.field(id, "lastname", "surname")
        if last:
            return self.field(id, "firstname"), last
        last, _, first = self.field(id, "fullname", "student", "name").partition(", ")
        return first, last

    def aliases(self) -> dict[str, list[str]]:
        """Each student's id, and whatever else they may know as theirs that is nobody else's."""
        known = {
            id: {x.casefold() for x in (id, *(self.field(id, key) for key in KEYS)) if x}
            for id in self.rows
        }
        owners = Counter(x for names in known.values() for x in names)
        return {
            id: sorted({id.casefold(), *(x for x in names if owners[x] == 1)})
            for id, names in known.items()
        }

    def canvas_id(self, id: str) -> str:
        """A column headed ID is Canvas's number only if Canvas wrote it."""
        return self.rows[id].get("canvas", {}).get("ID", "")

    def _known_as(self, roster: Roster) -> dict[str, str]:
        """The course's id for each row that it has met under another, by a key unique to both."""
        found: dict[str, str] = {}
        for key in KEYS:
            old = {id: self.field(id, key).casefold() for id in self.rows}
            new = {id: _field({"": row}, key).casefold() for id, row in roster.rows.items()}
            counts = Counter(old.values()), Counter(new.values())
            owners = {x: id for id, x in old.items() if x and counts[0][x] == counts[1][x] == 1}
            found |= {id: owners[x] for id, x in new.items() if x in owners and id not in self.rows}
        return found

    def _check_is_new(self, id: str, row: dict[str, str], listed: set[str]) -> None:
        """Refuse a new id that looks like an old one in another spelling or from another column."""
        others = {x for heading, x in row.items() if simplified(heading) in HEADINGS}
        for old in self.rows.keys() - listed:
            if old.casefold().lstrip("0") == id.casefold().lstrip("0"):
                cause = "use one spelling" if len(old) == len(id) else "keep the leading zeros"
                raise ValueError(f"{id!r} was released as {old!r}; {cause}")
            if old in others and not self.rows[old]:
                raise ValueError(
                    f"{id!r} was released as {old!r}; name its column with --id-column"
                )

    def identify(self, roster: Roster) -> dict[str, dict[str, str]]:
        """The roster's rows under the course's ids. Nobody is made into a second student."""
        known_as = self._known_as(roster)
        rows = {known_as.get(id, id): row for id, row in roster.rows.items()}
        for id, old in known_as.items():
            if rows[old] is not roster.rows[id] or old in roster.rows:
                raise ValueError(f"{id!r} and another row both seem to be the student {old!r}")
        for id in rows.keys() - self.rows.keys():
            self._check_is_new(id, rows[id], set(rows))
        return rows

    def note_participants(self, rows: dict[str, dict[str, str]], assignment: str) -> None:
        """Keep the numbers of a Moodle worksheet, which hold for its one assignment."""
        for id, row in rows.items():
            if (number := row.get("Identifier", "").rpartition(" ")[2]).isdecimal():
                self.participants.setdefault(assignment, {})[number] = id

    def enrol(self, roster: Roster, assignments: list[str]) -> list[str]:
        rows = self.identify(roster)
        for id, row in rows.items():
            kept = self.rows.setdefault(id, {})
            kept[roster.system] = kept.get(roster.system, {}) | row
        for assignment in assignments:
            self.note_participants(rows, assignment)
        return list(rows)
