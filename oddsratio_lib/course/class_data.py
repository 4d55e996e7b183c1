"""One file with every student's data for an assignment, and nobody's name or id."""

import hashlib
import json
from pathlib import Path
from typing import Any

CLASS_FILE = "class_data.json"


def _key(salt: str, id: str) -> str:
    return hashlib.sha256(f"{salt}:{id.strip().casefold()}".encode()).hexdigest()


def class_file(salt: str, students: list[tuple[list[str], Any]]) -> bytes:
    """From each student's ids and data. They are filed, and ordered, by digests of the ids."""
    entries = [{"keys": [_key(salt, x) for x in ids], "data": data} for ids, data in students]
    entries.sort(key=lambda entry: entry["keys"])
    return json.dumps({"salt": salt, "students": entries}).encode()


def own_data(path: Path, id: str) -> Any:
    kept = json.loads(path.read_bytes())
    for entry in kept["students"]:
        if _key(kept["salt"], id) in entry["keys"]:
            return entry["data"]
    raise ValueError(
        f"nobody in this handout has the id {id!r}. Type it with any leading zeros. "
        "If you joined the class late, ask your instructor for a newer handout"
    )
