"""Reports as PDF. Typst gets the report as JSON, so no text is ever read as markup."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from importlib import resources
from itertools import groupby, pairwise
from typing import Any

from sunledger._version import __version__
from sunledger.dashboards.render.blocks import Actions, Banner, Block, Cell, Report, Table, Text, Tiles
from sunledger.dashboards.render.charts import Chart
from sunledger.dashboards.render.fonts import fonts_for
from sunledger.dashboards.render.paging import Blocks, Mark, last_break
from sunledger.dashboards.render.plot import plot
from sunledger.dashboards.view import Output

# A4 less the template's margins, in points.
_WIDTH, _GAP = 482, 16
# A table of figures with up to so many rows stays on one page. One of sentences may be of any height.
_ROWS_UNBROKEN = 12
# A row with more text in a cell, such as a long note from a logbook, may not fit a page.
_LONGEST_UNBROKEN_BYTES = 1000


def document(path: str, report: Report, key: str = "") -> Output:
    """The same report always gives the same bytes. One that lacks a font gets a warning, and no key to be kept by."""
    import typst

    about = {"title": report.title, "subtitle": report.subtitle, "simulated": report.simulated}
    blocks = _flow(report)
    about |= {"credits": list(report.credits), "version": __version__, "blocks": blocks}
    description = json.dumps(about, ensure_ascii=False)
    choice = fonts_for("".join(_texts(about)))
    template = (resources.files("sunledger.dashboards.render") / "templates" / "report.typ").read_bytes()
    compiler = typst.Compiler(
        template + _call(None), font_paths=choice.fonts, sys_inputs={"report": description}
    )
    marks = [Mark(**mark) for mark in json.loads(compiler.query("<marks>", field="value", one=True))]
    content = compiler.compile(template + _call(last_break(blocks, marks)))
    assert isinstance(content, bytes)
    return Output(path, content, "" if choice.missing else key, choice.warning(path))


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


def _call(cut: Mark | None) -> bytes:
    """The template's last line. With another input instead, Typst would reuse nothing of its first layout."""
    block, row = (
        "none" if number is None else int(number)
        for number in ((cut.block, cut.row) if cut else (None, None))
    )
    return f"#typeset(cut: (block: {block}, row: {row}))".encode()


def _flow(report: Report) -> Blocks:
    """All blocks in a row. One that is `sticky` stays on the page of the next."""
    flow: Blocks = []
    for section in report.sections:
        if not (blocks := list(_blocks(section.blocks))):
            continue
        if section.title:
            title = section.title if section.array is None else f"{section.title}: {section.array}"
            flow.append({"kind": "Heading", "text": title, "sticky": True})
        for block, following in pairwise(blocks):
            style = block.get("style")
            sticky = style in ("heading", "lead") or (style == "plain" and following["kind"] == "Table")
            flow.append(block | {"sticky": sticky or (style == "notice" and block is blocks[0])})
        flow.append(blocks[-1] | {"sticky": False})
    return flow


def _blocks(blocks: Sequence[Block]) -> Iterator[dict[str, Any]]:
    """Narrow charts that follow one another share a row, two at a time."""
    printed = [
        block
        for block in blocks
        if isinstance(block, Text | Banner | Tiles | Table | Actions)
        or (isinstance(block, Chart) and block.drawn())
    ]
    for narrow, group in groupby(printed, lambda block: isinstance(block, Chart) and not block.wide):
        run, size = list(group), 2 if narrow else 1
        for row in (run[start : start + size] for start in range(0, len(run), size)):
            charts = [block for block in row if isinstance(block, Chart)]
            if charts:
                width = (_WIDTH - _GAP * (len(row) - 1)) / len(row)
                yield {"kind": "Charts", "charts": [plot(chart, width) for chart in charts]}
            elif isinstance(table := row[0], Table):
                rows = [_cells(cells) for cells in table.cells()]
                breakable = len(rows) > _ROWS_UNBROKEN or "w" in table.align
                yield vars(table) | {"kind": "Table", "rows": rows, "breakable": breakable}
            else:
                yield asdict(row[0]) | {"kind": type(row[0]).__name__}


def _cells(row: Sequence[Cell]) -> list[Any]:
    """A row of short, plain text stays text, which Typst sets without running the template for each cell."""
    breakable = any(len((cell.text + cell.detail).encode()) > _LONGEST_UNBROKEN_BYTES for cell in row)
    if breakable or any(cell.code or cell.tone or cell.detail for cell in row):
        return [vars(cell) | {"breakable": breakable} for cell in row]
    return [cell.text for cell in row]
