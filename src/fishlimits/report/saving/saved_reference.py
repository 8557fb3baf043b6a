"""Saving a reference to a file that the user names."""

import os
from pathlib import Path

from fishlimits.assessment.reference.file import OPENING_BYTES, is_reference
from fishlimits.core.wording import input_error
from fishlimits.report.saving.files import check_writable, put, users_files


def check_place(path: Path) -> None:
    """Only a reference may be replaced by one."""
    check_writable(path.parent, [path.name or "."])
    if os.path.isfile(path):  # noqa: PTH113 (never raises)
        with path.open("rb") as file:
            if (start := file.read(OPENING_BYTES)) and not is_reference(start):
                raise input_error("file_exists.reference", place=str(path))


def save_reference(text: str, path: Path) -> None:
    """Write it. A different one that is there is kept, since its surveys may be gone."""
    check_place(path)
    files = {path.name: text}
    put(path.parent, files, users_files(path.parent, files))
