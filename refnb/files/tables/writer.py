"""Saving a table, in the way that its reader's spreadsheet expects, and whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from refnb.files.tables.csv_file import write_csv
from refnb.files.tables.sheet import Cell, Dialect


def table_bytes(
    headings: Sequence[str], columns: Sequence[Sequence[Cell]], dialect: Dialect, title: str = "Results"
) -> bytes:
    if dialect.format == "xlsx":
        from refnb.files.tables.xlsx_file import write_xlsx

        return write_xlsx(headings, columns, title)
    if dialect.encoding.startswith("utf-16") and dialect.delimiter == "\t":
        encoding = "utf-16"  # Excel's "Unicode Text"
    else:
        # A code page may lack a letter of the results. With the mark, a spreadsheet knows UTF-8.
        encoding = "utf-8" if dialect.encoding == "utf-8" else "utf-8-sig"
    return write_csv(headings, columns, replace(dialect, encoding=encoding))


def save(path: Path, data: bytes) -> None:
    """Write beside `path`, then rename, so that a failure leaves any earlier file as it was."""
    if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
        path.write_bytes(data)
        return
    path = path.resolve()
    draft = path.with_name(f".refnb-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
