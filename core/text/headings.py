"""Names the columns of a table whose header may take several rows. Standard library only."""

from __future__ import annotations

import re
from collections.abc import Sequence

Rows = list[list[str]]

MOST_HEADER_ROWS = 3
_NUMBER = re.compile(r"\D{0,2}\d[\d\W]*\D{0,2}")
_NO_VALUE = re.compile(r"\W*|x|n/?a|nan|null|none|unknown|不明|秘匿|未定|なし|ー", re.IGNORECASE)
_SCALED_UNIT = re.compile(r"[(（\[]?([百千万]人|c?m|ｃ?ｍ|ft|s|min|秒|分)[)）\]]?")


def header_rows(rows: Rows, at: int) -> range:
    """Return the rows of the header that includes row `at`.

    A merged cell keeps its text in its first row and column only. So a neighbouring row belongs to
    the header if it names a column that has no name yet, or has words where the data has numbers.
    """
    first, end = at, at + 1
    while end - first < MOST_HEADER_ROWS and _continues_below(rows, first, end):
        end += 1
    while end - first < MOST_HEADER_ROWS and _continues_above(rows, first, end):
        first -= 1
    return range(first, end)


def joined_headings(header: Rows, main_row: int = 0) -> list[str]:
    """Return one heading for each column: its own, after that of a merged cell above it.

    Nothing in the `main_row` of the header, or above it, is left out.
    """
    width = max(map(len, header), default=0)
    grid = [[_cell(row, column) for column in range(width)] for row in header]
    merged = [[False] * width for _ in grid]
    for level in reversed(range(len(grid) - 1)):
        row, below = grid[level], grid[level + 1]
        for column in range(1, width):
            starts_group = any(higher[column] for higher in grid[:level])
            is_same = row[column] in ("", row[column - 1]) and not starts_group
            if is_same and row[column - 1] and below[column - 1] and below[column]:
                row[column] = row[column - 1]
                merged[level][column - 1] = merged[level][column] = True
    headings = []
    for column in range(width):
        parts: list[str] = []
        is_whole = False
        for level, (row, is_merged) in enumerate(zip(grid, merged)):
            # Below a column's own name there can only be a translation, a remark or a unit.
            is_remark = is_whole and level > main_row and not _SCALED_UNIT.fullmatch(row[column])
            if row[column] and not is_remark:
                parts.append(row[column])
                is_whole = not is_merged[column]
        headings.append(" ".join(dict.fromkeys(parts)))
    return headings


def field_names(headings: Sequence[str]) -> list[str]:
    """Return a different name for each column, as QGIS does: `field_3`, `name`, `name_1`."""
    written = {heading.lower() for heading in headings}
    names: dict[str, str] = {}
    for column, heading in enumerate(headings, 1):
        name = heading or f"field_{column}"
        numbered = re.fullmatch(r"field_(\d+)", name.lower())
        if name.lower() in names or (numbered and int(numbered[1]) != column):
            suffix = 1
            while (other := f"{name}_{suffix}".lower()) in names or other in written:
                suffix += 1
            name = f"{name}_{suffix}"
        names[name.lower()] = name
    return list(names.values())


def _continues_below(rows: Rows, first: int, end: int) -> bool:
    if end + 1 >= len(rows):
        return False
    headings = joined_headings(rows[first:end])
    worded = [column for column, cell in enumerate(rows[end]) if _is_word(cell)]
    if any(map(_is_number, rows[end])):
        # Years or ages, if they stand under merged cells and nowhere else.
        blank = {column for column in worded if not _cell(headings, column)}
        return bool(blank) and 0 not in worded and all({c, c + 1} & blank for c in worded)
    unnamed = [column for column in worded if headings.count(_cell(headings, column)) != 1]
    numeric = [
        column
        for column in worded
        if any(_is_number(_cell(row, column)) for row in rows[end + 1 :])
    ]
    # One such word may be a remark in a row of data, such as a site that has no location yet.
    words = {rows[end][column].strip() for column in numeric}
    are_units = all(word[0] in "(（[" for word in words)
    return len(words) > 1 or bool(words and (unnamed or are_units or 0 not in worded))


def _continues_above(rows: Rows, first: int, end: int) -> bool:
    if first == 0:
        return False
    headings = joined_headings(rows[first:end])
    filled = [column for column, cell in enumerate(rows[first - 1]) if cell.strip()]
    own = [_cell(headings, column) for column in filled]
    return filled != [0] and any(not name or headings.count(name) > 1 for name in own)


def _cell(row: Sequence[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(re.sub("[度分秒]", " ", cell.strip()))) and not re.fullmatch(
        r"[(（]?\d+[歳才進].*|[(（]?[mｍ]2[)）]?", cell.strip()
    )


def _is_word(cell: str) -> bool:
    return not _NO_VALUE.fullmatch(cell.strip())
