"""Reports as pages that open from a file."""

from functools import cache
from html import escape
from typing import TYPE_CHECKING, Any

import msgspec
import pydantic_core
from markupsafe import Markup

from sunledger._version import __version__
from sunledger.dashboards.render import vega
from sunledger.dashboards.render.blocks import Cell, Place, Report, Row, anchor_of
from sunledger.dashboards.render.charts import swatch

if TYPE_CHECKING:
    from jinja2 import Environment


def page(report: Report, *, root: str | None = "../", place: Place | None = None) -> bytes:
    """`root` leads from the page to the folder that holds `_assets`. With None, the page embeds them."""
    embedded = None
    if root is None:
        from sunledger.dashboards.render.assets import asset_files

        embedded = {file.path: (file.content or b"").decode() for file in asset_files({})}
    titles = list(dict.fromkeys(section.title for section in report.sections if section.title))
    anchors = {title: anchor_of(title) if place else f"section-{n}" for n, title in enumerate(titles, 1)}
    template = _environment().get_template("page.html")
    return template.render(report=report, root=root, embedded=embedded, anchors=anchors, place=place).encode()


def _compact(value: Any, **options: Any) -> str:
    """What is not a finite number is null."""
    return msgspec.json.encode(value, enc_hook=pydantic_core.to_jsonable_python).decode()


def _text_cells(row: Row, align: str) -> Markup:
    """The cells of a row of plain text. The template takes five times as long, and most rows are such."""
    cells = (f'<td class="{side}">{escape(str(text))}</td>' for side, text in zip(align, row, strict=False))
    return Markup("".join(cells))


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("sunledger.dashboards.render"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.policies["json.dumps_function"] = _compact
    environment.filters |= {"spec": vega.spec, "swatch": swatch, "kind": lambda block: type(block).__name__}
    environment.filters |= {
        "text_cells": _text_cells,
        "as_cell": lambda c: Cell(c) if isinstance(c, str) else c,
    }
    environment.tests["plain_text"] = lambda row: all(isinstance(cell, str) for cell in row)
    environment.globals["version"] = __version__
    return environment
