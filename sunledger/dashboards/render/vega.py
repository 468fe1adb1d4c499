"""Charts as Vega-Lite specifications. Data travels in columns, and text only ever as data."""

from typing import Any

import numpy as np

from sunledger.dashboards.render.charts import (
    BAR_SHARE,
    Axis,
    Chart,
    HeatMap,
    Series,
    Values,
    position,
    slot,
    time_span,
)

Spec = dict[str, Any]

_DAY_MS = 86_400_000
_ROW_PIXELS = 26
_CROWD = 1000
_TICKS = "min(ceil(width / 70), 9)"
_DATE_LABEL = (
    "utcFormat(datum.value, utcdate(datum.value) > 1 ? '%-d %b' : utcmonth(datum.value) ? '%b' : '%Y')"
)
_CONFIG = {
    "font": "system-ui, sans-serif",
    "background": "transparent",
    "view": {"stroke": None},
    "axis": {
        "gridColor": "#e9edf1",
        "domain": False,
        "tickColor": "#cbd2d9",
        "labelColor": "#52606d",
        "titleColor": "#52606d",
        "labelFontSize": 12,
        "titleFontSize": 12,
        "titleFontWeight": 500,
        "titlePadding": 8,
        "labelSeparation": 8,
    },
}


def spec(chart: Chart | HeatMap) -> Spec:
    """The whole specification. A Chart has one layer for each of its series that is drawn."""
    if isinstance(chart, HeatMap):
        return frame(280) | _heat_map(chart)
    height = len(chart.labels(chart.y)) * _ROW_PIXELS + 50 if chart.y.kind == "category" else 280
    return frame(height) | {"layer": [_layer(chart, series) for series in chart.drawn()]}


def numbers(values: Values, digits: int) -> list[float | None]:
    """Rounded values for JSON, with None for NaN."""
    rounded = np.round(np.asarray(values, np.float64), digits)
    known = np.isfinite(rounded)
    listed = np.where(known, rounded, 0).astype(np.int64 if digits <= 0 else np.float64).tolist()
    for at in np.flatnonzero(~known).tolist():
        listed[at] = None
    return listed


def frame(height: int) -> Spec:
    """The size and style that all charts share."""
    autosize = {"type": "fit", "contains": "padding"}
    return {"width": "container", "height": height, "autosize": autosize, "config": _CONFIG}


def _column(values: Values, axis: Axis) -> list[Any]:
    if axis.kind == "category":
        return [str(value) for value in values]
    return numbers(position(values, axis), 0 if axis.is_time else axis.digits + 1)


def _channel(chart: Chart | HeatMap, axis: Axis, field: str) -> Spec:
    if axis.kind == "category" and isinstance(chart, Chart):
        labels: Spec = {"title": None, "ticks": False, "labelPadding": 6, "labelAngle": 0}
        labels["labelLimit"] = {"expr": "max(160, containerSize()[0] / 3)"}
        scale = {"domain": chart.labels(axis), "type": "band", "paddingInner": 0.25}
        return {"field": field, "type": "nominal", "scale": scale, "axis": labels}
    if axis.is_time and isinstance(chart, Chart):
        # A label stands to the right of its tick, under the span that it names.
        ticks: Spec = {"title": None, "grid": False, "labelExpr": _DATE_LABEL, "tickSize": 14}
        ticks |= {"labelAlign": "left", "labelOffset": 4, "labelPadding": -11, "labelFlush": False}
        start, stop = (round(day * _DAY_MS) for day in time_span(chart))
        slots = round((stop - start) / _DAY_MS / slot(chart))
        ticks["tickCount"] = {"expr": f"min({_TICKS}, {slots})"}
        span = {"type": "utc", "domainMin": start, "domainMax": stop}
        return {"field": field, "type": "temporal", "scale": span, "axis": ticks}
    limits = {"domain": list(axis.limits), "nice": False} if axis.limits else {"zero": axis.zero}
    ticks = {"title": axis.title, "tickCount": {"expr": _TICKS} if axis is chart.x else 5}
    return {"field": field, "type": "quantitative", "scale": limits, "axis": ticks}


def _tip(axis: Axis, field: str, title: str | None = None) -> Spec:
    tip = {"field": field, "title": title or axis.title}
    if axis.kind == "number":
        return tip | {"type": "quantitative", "format": f",.{axis.digits}f"}
    return tip | {"type": "nominal"}


def _mark(series: Series) -> Spec:
    colour, crowded = series.colour, len(series.x) > _CROWD
    size = 12 if crowded else 26
    marks: dict[str, Spec] = {
        "line": {"type": "line", "strokeWidth": 2, "strokeDash": list(series.dash) or [1, 0]},
        "point": {"type": "circle", "size": size, "opacity": 0.4 if crowded else 0.7},
        "ring": {"type": "point", "size": size, "strokeWidth": 1, "opacity": 0.9},
        "open_bar": {"type": "bar", "fillOpacity": 0.15, "stroke": colour, "strokeWidth": 1},
        "tick": {"type": "rule", "strokeWidth": 2},
        "band": {"type": "area", "opacity": 0.2},
    }
    return marks.get(series.mark, {"type": "bar"}) | {"color": colour}


def _layer(chart: Chart, series: Series) -> Spec:
    columns = {"x": _column(series.x, chart.x), "y": _column(series.y, chart.y)}
    encoding = {"x": _channel(chart, chart.x, "x"), "y": _channel(chart, chart.y, "y")}
    derived: dict[str, str] = {}
    tips = [{"field": "name", "title": "Series"}, _tip(chart.x, "x"), _tip(chart.y, "y")]
    if series.end is not None:
        columns["end"] = _column(series.end, chart.x if series.mark == "span" else chart.y)
    if series.mark == "span":
        encoding["x2"] = {"field": "end"}
        derived["size"] = "datum.end - datum.x"
        tips[1:] = [_tip(chart.y, "y"), _tip(chart.x, "size")]
    elif series.end is not None:
        encoding["y2"] = {"field": "end"}
        tips[2:] = [_tip(chart.y, "y", f"{chart.y.title}, from"), _tip(chart.y, "end", "to")]
    if series.notes is not None:
        columns["note"] = [str(note) for note in series.notes]
        tips.append({"field": "note", "title": "Detail"})

    # A day or month is drawn across its span, so a point stands in the middle of it.
    width = slot(chart) if chart.x.is_time or series.mark in ("bar", "open_bar", "tick") else 0.0
    shift, scale = (width / 2, _DAY_MS) if chart.x.is_time else (0.0, 1)
    if chart.x.is_time:
        pattern = "%B %Y" if chart.x.kind == "month" else "%-d %b %Y"
        derived |= {
            "at": f"(datum.x + {shift}) * {scale}",
            "when": f"utcFormat(datum.x * {scale}, '{pattern}')",
        }
        encoding["x"]["field"], tips[1] = "at", _tip(chart.x, "when")
    mark = _mark(series) | {"clip": bool(chart.x.limits or chart.y.limits)}
    if series.mark in ("bar", "open_bar", "tick") and chart.x.kind != "category":
        half = width * BAR_SHARE / 2
        derived |= {
            "left": f"(datum.x + {shift - half}) * {scale}",
            "right": f"(datum.x + {shift + half}) * {scale}",
        }
        encoding["x"]["field"], encoding["x2"] = "left", {"field": "right"}
        if series.mark != "tick":
            encoding["y2"], mark["type"] = {"datum": 0}, "rect"
    elif series.mark == "tick":
        mark |= {"type": "tick", "thickness": 2}

    transform = [{"flatten": list(columns)}, *({"calculate": e, "as": name} for name, e in derived.items())]
    layer = {"data": {"values": [{"name": series.name, **columns}]}, "transform": transform}
    tipped = encoding | {"tooltip": tips}
    if series.mark != "line":
        return layer | {"mark": mark, "encoding": tipped}
    # A line has one tooltip for all of its length; unseen points give one for each value.
    targets = {"type": "circle", "size": 90, "opacity": 0, "clip": mark["clip"]}
    return layer | {"layer": [{"mark": mark, "encoding": encoding}, {"mark": targets, "encoding": tipped}]}


def _heat_map(chart: HeatMap) -> Spec:
    values = np.asarray(chart.values, np.float64)
    rows, columns = np.nonzero(np.isfinite(values))
    x, y = np.asarray(chart.x_edges), np.asarray(chart.y_edges)
    data = {
        "x": numbers(x[columns], 3),
        "x2": numbers(x[columns + 1], 3),
        "y": numbers(y[rows], 3),
        "y2": numbers(y[rows + 1], 3),
        "value": numbers(values[rows, columns], chart.colour.digits + 1),
    }
    limits = chart.colour.limits
    colour = {
        "field": "value",
        "type": "quantitative",
        "scale": {"scheme": "yellowgreenblue", "clamp": True} | ({"domain": list(limits)} if limits else {}),
        "legend": {
            "title": chart.colour.title,
            "orient": "top",
            "titleFontWeight": 500,
            "gradientThickness": 10,
        },
    }
    tips = [
        _tip(chart.colour, "value"),
        _tip(chart.x, "x", f"{chart.x.title}, from"),
        _tip(chart.y, "y", f"{chart.y.title}, from"),
    ]
    return {
        "data": {"values": [data]},
        "transform": [{"flatten": list(data)}],
        "mark": {"type": "rect", "stroke": "white", "strokeWidth": 1},
        "encoding": {
            "x": _channel(chart, chart.x, "x"),
            "x2": {"field": "x2"},
            "y": _channel(chart, chart.y, "y"),
            "y2": {"field": "y2"},
            "color": colour,
            "tooltip": tips,
        },
    }
