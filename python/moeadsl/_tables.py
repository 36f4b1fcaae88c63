"""Points in memory as a file for the engine to read, and its files as data frames."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _checks
from ._space import Space

if TYPE_CHECKING:
    import pandas


def as_file(points: Any, what: str, path: Path, space: Space | None = None, *, is_numbered: bool = False) -> str:
    """The path of `points`, which are written to `path` unless they are on disk.

    `space` spells their variables. With `is_numbered`, an array's columns are headed as objectives, so that
    the reader has nothing to guess.
    """
    if isinstance(points, str | os.PathLike):
        return _checks.path(points, what)
    with path.open("w", newline="", encoding="utf-8") as file:
        if hasattr(points, "_csv"):
            file.write(points._csv)
        else:
            csv.writer(file, lineterminator="\n").writerows(_rows(points, what, space, is_numbered))
    return str(path)


def _rows(points: Any, what: str, space: Space | None, is_numbered: bool) -> Iterable[Sequence[object]]:
    if hasattr(points, "columns") and all(isinstance(name, str) for name in points.columns):
        points = points.to_dict("records")
    records = [points] if isinstance(points, Mapping) else points
    if isinstance(records, list) and records and all(isinstance(record, Mapping) for record in records):
        own = space.columns if space else []
        taken = {*own, *(space.names if space else ())}
        others = [name for name in records[0] if name not in taken]
        cells = ([*(space.cells(space.row(it, what)) if space else ()), *map(it.get, others)] for it in records)
        return [own + others, *cells]
    if space is None:
        rows = _checks.matrix(points, what).tolist()
        return [[f"f{place + 1}" for place in range(len(rows[0]))], *rows] if is_numbered else rows
    return [space.columns, *map(space.cells, _checks.matrix(points, what, len(space.columns)))]


def frame(text: str, names: Sequence[str] = ()) -> pandas.DataFrame:
    """The columns `names` stay text, whatever they look like. pandas's own reader may be a bit off."""
    import pandas

    header, *rows = csv.reader(io.StringIO(text))
    columns = {name: [row[place] for row in rows] for place, name in enumerate(header)}
    return pandas.DataFrame({name: cells if name in names else column(cells) for name, cells in columns.items()})


def column(cells: Sequence[str]) -> list[Any]:
    """Whole numbers, else numbers, else text."""
    for kind in (int, float):
        try:
            return [kind(cell or "nan") for cell in cells]
        except ValueError:
            pass
    return list(cells)
