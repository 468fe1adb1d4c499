"""How well each model follows the measured heat, over any period.

All models are scored on the same intervals: odd days, no shade, nothing discredited, and the pump running through
the interval and the one before. Errors are modelled minus measured. The fits learn once, so their error in later
years includes the field's ageing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.catalog.variables.modelled import HEAT_SPLIT, MODELS, SURFACES
from sunledger.monitoring.block import Columns
from sunledger.monitoring.record import DailySums, Record
from sunledger.results.models import Score, TemperatureScore
from sunledger.results.unavailable import Unavailable

LEAST_DAILY_HEAT = 0.5  # kWh/m²: the relative error of a day with less says little
MIN_DAYS_FOR_SPREAD = 10


@dataclass(frozen=True)
class Errors:
    """Each day's number of errors, their sum and the sum of their squares."""

    count: DailySums
    sum: DailySums
    squares: DailySums

    @classmethod
    def of(cls, days: Days, rows: Mask, error: Floats) -> Self:
        sums = (days.count(rows), days.sum_at(rows, error), days.sum_at(rows, error**2))
        return cls(*(DailySums.of(days, each) for each in sums))


@dataclass(frozen=True)
class ArrayErrors:
    """One block: the scored heat, each model's errors, and the network's by surface with its split of the heat.

    `missed` is the scored heat of the intervals for which a model has no value.
    """

    heat: DailySums
    missed: dict[str, DailySums]
    models: dict[str, Errors]
    surfaces: dict[str, Errors]
    split: dict[str, DailySums]

    @classmethod
    def of(cls, data: Columns, days: Days) -> Self:
        scored, surfaces = data["scored"] > 0, {}
        for surface in SURFACES:
            error = data[f"network_{surface}_temperature"] - data[f"{surface}_temperature"]
            surfaces[surface] = Errors.of(
                days, np.isfinite(error) & data.unhindered & (data["solar_zenith"] < HORIZON_ZENITH), error
            )
        parts = {part: "heat_network" if part == "useful" else f"network_{part}" for part in HEAT_SPLIT}
        errors = {model: data[f"heat_{model}"] - data["heat"] for model in MODELS}
        run = {model: np.isfinite(errors[model]) for model in MODELS if f"heat_{model}" in data.own}
        return cls(
            DailySums.of(days, days.sum_at(scored, data["heat"])),
            {model: DailySums.of(days, days.sum_at(scored & ~run[model], data["heat"])) for model in run},
            {model: Errors.of(days, scored & run.get(model, False), errors[model]) for model in MODELS},
            surfaces,
            {part: DailySums.of(days, days.energy(data[name])) for part, name in parts.items()},
        )


def _joined(record: Record, blocks: Sequence[Errors]) -> tuple[int, Floats, float]:
    """The number of errors, each day's sum, and the root mean square."""
    count = int(record.joined(block.count for block in blocks).sum())
    squares = float(record.joined(block.squares for block in blocks).sum())
    return count, record.joined(block.sum for block in blocks), (squares / max(count, 1)) ** 0.5


def score(
    model: str,
    record: Record,
    blocks: Sequence[ArrayErrors],
    parameters: dict[str, float],
    notes: tuple[str, ...],
) -> Score | Unavailable:
    count, error, rmse = _joined(record, [block.models[model] for block in blocks])
    if not count:
        return Unavailable("no interval on an odd day of the year with the pump running and no shade")
    heat = record.joined(block.heat for block in blocks)
    heat -= record.joined(block.missed.get(model, DailySums()) for block in blocks)
    productive = heat * HOURS_PER_INTERVAL / 1000 >= LEAST_DAILY_HEAT
    daily = 100 * error[productive] / heat[productive]
    temperatures = split = None
    if model == "network" and any(block.split["top_loss"].values.size for block in blocks):
        surfaces = {name: _joined(record, [block.surfaces[name] for block in blocks]) for name in SURFACES}
        temperatures = {
            name: TemperatureScore(rms, float(sums.sum()) / n, n)
            for name, (n, sums, rms) in surfaces.items()
            if n
        }
        split = {
            part: float(record.joined(block.split[part] for block in blocks).sum()) for part in HEAT_SPLIT
        }
    return Score(
        rmse_w_m2=rmse,
        bias_pct=float(100 * error.sum() / heat.sum()) if heat.sum() > 0 else None,
        intervals=count,
        parameters=parameters,
        daily_error_pct=float(daily.mean()) if daily.size else None,
        daily_spread_pct=float(1.96 * daily.std(ddof=1)) if daily.size >= MIN_DAYS_FOR_SPREAD else None,
        days=daily.size,
        notes=notes,
        temperatures=temperatures,
        heat_split_kwh_m2=split,
    )
