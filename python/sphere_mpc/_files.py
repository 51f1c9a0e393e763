"""Reads the command's MAT and CSV files as columns."""
import csv
import struct
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._messages import reword

Columns = dict[str, NDArray[Any]]


def read_mat(path: Path) -> Columns:
    """Reads just the layout that sphere-mpc writes, which spares a dependency on SciPy."""
    columns: Columns = {}
    with path.open("rb") as file:
        file.seek(128)
        # A variable starts with its tag, its flags, its size and the tag of its name.
        while head := file.read(48):
            rows, name_length = struct.unpack("=32xi8xi", head)
            name = file.read(name_length).decode("ascii")
            file.read(-name_length % 8 + 8)  # the name's padding, and the tag of the numbers
            columns[name] = np.frombuffer(bytearray(file.read(8 * rows)), dtype=np.float64)
    return columns


def read_csv(path: Path, text: Collection[str], skip: int = 0) -> Columns:
    """The columns after the first `skip`. All but those named in `text` are numbers, with NaN for an empty cell."""
    # A varied profile is one long cell.
    limit = csv.field_size_limit(2**31 - 1)
    try:
        with path.open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
    finally:
        csv.field_size_limit(limit)
    columns: Columns = {}
    for place, name in enumerate(header[skip:], skip):
        if name in text:
            # The command guards text that a spreadsheet would take for a formula.
            cells = [row[place][1:] if row[place].startswith("'-") else row[place] for row in rows]
            columns[name] = np.array([reword(cell) for cell in cells], dtype=object)
        else:
            columns[name] = np.array([float(row[place] or "nan") for row in rows])
    return columns
