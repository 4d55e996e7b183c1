"""Write a zip file."""

import io
import zipfile


def zipped(files: dict[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16  # or some programs unpack it unreadable
            archive.writestr(entry, file, zipfile.ZIP_DEFLATED)
    return content.getvalue()
