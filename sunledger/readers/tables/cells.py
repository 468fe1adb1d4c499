"""A block of lines to cells. A clean block goes straight to polars; any other is sifted line by line."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from sunledger.readers.problems import Problems
from sunledger.readers.tables.columns import fold
from sunledger.readers.tables.fields import SPREADSHEET_ERROR, WORD, split
from sunledger.readers.tables.layout import Layout
from sunledger.readers.tables.numbers import is_blank

_JUNK = r"[\x00-\x08\x0b-\x1f\x7f]"
_HEADER_WORDS = r"(?i)(^|[,;|\t])\W*(time|date|zeit|datum|year)"
_THOUSANDS = re.compile(rb"\.\d{3}(?!\d)")
# Rows that leave out their empty last fields are common in a file that has any; cut lines are rare.
_COMMON_SHARE = 0.2
_COMMON_LINES = 3
_MOST_LINES_IN_A_CELL = 20


@dataclass(frozen=True)
class BlockCells:
    """The wanted columns by index, and the number of each row's line."""

    columns: dict[int, pl.Series]
    lines: np.ndarray


def _read(
    data: bytes, separator: str, width: int, text: Collection[int], numeric: Collection[int], mark: str = "."
) -> dict[int, pl.Series]:
    frame = pl.read_csv(
        data,
        has_header=False,
        separator=separator,
        schema={str(index): pl.Float64 if index in numeric else pl.String for index in range(width)},
        columns=sorted({*text, *numeric}),
        decimal_comma=mark == ",",
        raise_if_empty=False,
    )
    return {int(column.name): column for column in frame}


def clean_cells(
    block: bytes, line: int, layout: Layout, text: Collection[int], numeric: Collection[int], mark: str | None
) -> BlockCells | None:
    """The block with `numeric` columns as numbers, or None if anything in it is irregular."""
    numeric = set(numeric) - set(text)
    if not numeric or mark is None or layout.separator == " " or (mark == "," and _THOUSANDS.search(block)):
        return None
    codes = np.frombuffer(block, np.uint8)
    ends, marks = np.flatnonzero(codes == ord("\n")), codes == ord(layout.separator)
    rows, width, separators = len(ends), len(layout.header.names), np.count_nonzero(marks)
    tabs = separators if layout.separator == "\t" else 0
    if not rows or separators != rows * (width - 1) or np.count_nonzero(codes < ord(" ")) != rows + tabs:
        return None
    # A short line and a long one cancel out in the count. The short one shows even in the smallest type.
    each = np.add.reduceat(marks.view(np.uint8), np.r_[0, ends[:-1] + 1], dtype=np.min_scalar_type(width))
    if (each != width - 1).any():
        return None
    try:
        columns = _read(block, layout.separator, width, text, numeric, mark)
    except pl.exceptions.PolarsError:
        columns = _read_with_blanks(block, layout, text, numeric, mark)
    if not columns or len(columns[min(numeric)]) != rows:
        return None
    return BlockCells(columns, np.arange(line, line + rows))


def _read_with_blanks(
    block: bytes, layout: Layout, text: Collection[int], numeric: Collection[int], mark: str
) -> dict[int, pl.Series]:
    """For rows whose only cells that are no numbers are words for missing, such as ---. Empty for any others."""
    if block.startswith(b"#") or b"\n#" in block:
        return {}
    try:
        columns = _read(block, layout.separator, len(layout.header.names), {*text, *numeric}, ())
    except pl.exceptions.PolarsError:
        return {}
    if not columns[min(layout.time.values())].str.contains(r"\d").fill_null(False).all():
        return {}
    for index in numeric:
        cells = columns[index]
        # Swapped, so that a point beside decimal commas makes no number.
        numbers = (cells.str.replace_many([",", "."], [".", ","]) if mark == "," else cells).cast(
            pl.Float64, strict=False
        )
        if numbers.null_count() > cells.null_count() and not all(
            map(is_blank, cells.filter(numbers.is_null()).drop_nulls().unique())
        ):
            return {}
        columns[index] = numbers
    return columns


def as_lines(block: bytes) -> pl.Series:
    return pl.Series([block.decode().removesuffix("\n")]).str.split("\n")[0]


def cut_at_headers(lines: pl.Series, layout: Layout) -> list[tuple[bytes, bool]]:
    """The parts between headers, and whether each starts with one. Empty if all headers are the layout's."""
    names = {fold(name) for name in layout.header.written} - {""}
    time_names = {fold(layout.header.written[index]) for index in layout.time.values()} - {""}

    def is_header(text: str) -> bool:
        cells = set(map(fold, split(text, layout.separator)))
        return len(names & cells) >= 2 or (bool(time_names) and time_names <= cells and len(cells) > 1)

    # Only lines without a stamp, or with the name of a time column, are worth a closer look.
    suspects = lines.str.contains(r"\p{L}") & (
        ~lines.str.contains(r"\d:\d|\d{5}") | lines.str.contains(_HEADER_WORDS)
    )
    headers = list(filter(is_header, lines.filter(suspects).unique()))
    head, starts = layout.head.decode().split("\n"), lines.is_in(headers).arg_true().to_list()
    # The same names may stand over another line of units.
    below = (
        lines.shift(-1).gather(starts).filter(suspects.shift(-1).gather(starts))
        if layout.header.others
        else lines[:0]
    )
    if not {*headers, *below} - set(head):
        return []
    cuts = enumerate(pairwise([0, *starts, len(lines)]))
    return [(("\n".join(lines[a:b]) + "\n").encode(), place > 0) for place, (a, b) in cuts if b > a]


def sifted_cells(
    lines: pl.Series,
    line: int,
    layout: Layout,
    wanted: Collection[int],
    others: Collection[int],
    problems: Problems,
) -> BlockCells:
    """The `wanted` columns and `others` as text. Corrupt lines are reported; blanks, headers and footers are not."""
    separator, width = layout.separator, len(layout.header.names)
    if separator == " ":
        text, separator = lines.str.extract_all(WORD).list.join("\t"), "\t"
    else:
        text = lines.str.replace_all(rf'(^|[{separator}]) +"', '${1}"').str.replace_all(
            rf'" +($|[{separator}])', '"${1}'
        )
    text = _join_broken_cells(text, separator, width)
    bare = text.str.replace_all(rf'(^|[{separator}])"(?:[^"]|"")*"', "${1}q")
    fields = bare.str.count_matches(separator, literal=True).to_numpy() + 1
    filled = (
        bare.str.strip_chars_end(f"{separator} ").str.count_matches(separator, literal=True).to_numpy() + 1
    )
    idle = (
        lines.is_in(layout.head.decode().split("\n"))
        | text.str.contains(r'^[\s,;|"`=\x1a-]*$')
        | (text.str.starts_with("#") & ~text.str.contains(SPREADSHEET_ERROR))
    ).to_numpy()
    junk = text.str.strip_chars_end("\0").str.contains(_JUNK).to_numpy() & ~idle
    # Some loggers end every line with a zero byte. In a few lines, zeros have overwritten the last digits.
    cut = text.str.ends_with("\0").to_numpy() & ~idle
    junk |= cut & (2 * cut.sum() < (~idle).sum()) | (text == "\0").to_numpy()
    junk |= bare.str.contains(rf'(^|[{separator}])"').to_numpy() & ~idle
    least = width if layout.separator == " " else _least_width(fields[~idle & ~junk], layout)
    misfit = ((fields < least) | (filled > width)) & ~idle & ~junk
    misfit |= _lacks_a_field(fields, filled, ~(idle | junk | misfit), width)
    misfit |= _shifted(text, separator, fields, ~(idle | junk | misfit), width)
    keep = ~(idle | junk | misfit)
    numbers = np.arange(line, line + len(lines))
    problems.at(numbers[junk], "corrupt, with binary junk or a stray quote; left out")
    problems.not_rows(
        numbers[misfit], lines.filter(misfit), f"not the {width} fields of the header; left out"
    )
    problems.unread_cells(
        numbers[keep & (fields <= max(wanted))], "fewer fields than the header; the rest taken as empty"
    )
    return BlockCells(_split(text.filter(keep), separator, {*wanted, *others}), numbers[keep])


def _split(lines: pl.Series, separator: str, wanted: Collection[int]) -> dict[int, pl.Series]:
    if lines.str.contains('"', literal=True).any():
        fields = (lines + separator).str.extract_all(rf'(?:"(?:[^"]|"")*"|[^{separator}]*)[{separator}]')
    else:
        fields = lines.str.split(separator)
    columns = {i: fields.list.get(i, null_on_oob=True).str.strip_chars(f'{separator} "\0') for i in wanted}
    return {index: column.replace("", None) for index, column in columns.items()}


def _least_width(fields: np.ndarray, layout: Layout) -> int:
    named = max((index for index, name in enumerate(layout.header.written, 1) if name), default=0)
    counts = np.bincount(fields)
    common = np.flatnonzero(
        counts >= min(max(_COMMON_LINES, _COMMON_SHARE * len(fields)), counts.max(initial=0))
    )
    return int(min([named or len(layout.header.names), *common[common > max(layout.time.values()) + 1]]))


def _lacks_a_field(fields: np.ndarray, filled: np.ndarray, rows: np.ndarray, width: int) -> np.ndarray:
    """Where rows end in a separator, one that lacks a field has as many as if its last were just empty."""
    usual = int(np.bincount(fields[rows], minlength=1).argmax())
    closed = rows & (fields == usual) & (filled < fields)
    if usual < width or 2 * np.count_nonzero(closed) <= np.count_nonzero(rows):
        return np.zeros(len(rows), bool)
    return rows & (fields < usual) & (filled < fields)


def _shifted(
    lines: pl.Series, separator: str, fields: np.ndarray, rows: np.ndarray, width: int
) -> np.ndarray:
    """The short rows, if their last values are those of the whole rows' last column and not of their own."""
    shifted, whole = np.zeros(len(rows), bool), rows & (fields >= width)
    for count in np.unique(fields[rows & ~whole]).tolist() if whole.any() else ():
        short = rows & (fields == count)
        last = _span(lines.filter(short), separator, count - 1)
        own, final = (_span(lines.filter(whole), separator, index) for index in (count - 1, width - 1))
        if last and own and final and final[0] <= last[1] <= final[2] and not own[0] <= last[1] <= own[2]:
            shifted |= short & (abs(last[1] - final[1]) < abs(last[1] - own[1]))
    return shifted


def _span(lines: pl.Series, separator: str, index: int) -> list[float]:
    """Lowest, median and highest number in a column; empty if it has none."""
    numbers = _split(lines, separator, [index])[index].str.replace(",", ".").cast(pl.Float64, strict=False)
    known = numbers.filter(numbers.is_finite()).to_numpy()
    return np.quantile(known, [0, 0.5, 1]).tolist() if len(known) else []


def _join_broken_cells(lines: pl.Series, separator: str, width: int) -> pl.Series:
    """Join a row that has a line break inside a quoted cell, and leave its later lines blank."""
    odd = (lines.str.count_matches('"', literal=True) % 2 == 1).arg_true().to_list()
    changed: dict[int, str] = {}
    for start, end in pairwise(odd):
        if start not in changed and end - start < _MOST_LINES_IN_A_CELL:
            joined = " ".join(lines[start : end + 1])
            if joined.count(separator) < 2 * (width - 1) and len(split(joined, separator)) == width:
                changed |= {start: joined} | dict.fromkeys(range(start + 1, end + 1), "")
    return lines.clone().scatter(list(changed), list(changed.values())) if changed else lines
