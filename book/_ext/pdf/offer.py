"""Put a printed PDF in the built site, and link to it wherever a page has left room."""

import os
import shutil
from pathlib import Path

ROOM = "<!-- offer the PDF -->"


def offer(site: Path, pdf: Path) -> None:
    copy = Path(shutil.copy(pdf, site))
    size = f"{copy.stat().st_size / 1e6:.0f} MB"
    for page in site.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        if ROOM in text:
            address = Path(os.path.relpath(copy, page.parent)).as_posix()
            link = f'<a href="{address}">a PDF</a>'
            words = f'<span class="pdf-offer">It is also {link} ({size}).</span>'
            page.write_text(text.replace(ROOM, words), encoding="utf-8")
