"""How often heat and light were logged, day by day.

A block's grid has the step of its fastest logger. The weather may come from a slower one, and a logger's step may
have been changed.
"""

import math

import numpy as np

from sunledger.analytics.detectors.renewal import JITTER, daily_steps
from sunledger.analytics.numerics.arrays import Floats
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS
from sunledger.catalog.accuracy import HEAT_METERS
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.measurements.heat import FLOWS

# An inlet may follow a set point.
OF_FLOW = (*FLOWS, "outlet_temperature")
OF_HEAT = (*OF_FLOW, *HEAT_METERS)
OF_LIGHT = ("poa_global", "ghi", "dni", "dhi", "poa_beam", "poa_diffuse")
LONGEST_SECONDS = 3600


def add_steps(block: Block) -> None:
    measured, grid, days = block.readings.measured, block.readings.grid, block.days
    firsts = (grid.start + days.firsts * INTERVAL_SECONDS - grid.first) // grid.step
    above, most = max(INTERVAL_SECONDS / grid.step, 1), LONGEST_SECONDS / grid.step
    for channel in (c for c in block.plant.channels() if c.name in (*OF_HEAT, *OF_LIGHT) and most > above):
        values = measured.variables[channel.name].values
        own = values[list(block.arrays).index(channel.array)] if channel.array else values
        if channel.name == "heat_counter":  # it runs straight from one reading to the next
            own = np.diff(own, prepend=np.nan).round(5)
        if np.isfinite(steps := daily_steps(own, firsts, above, JITTER * most)).any():
            # So many readings an hour, whatever the day's jitter.
            seconds = LONGEST_SECONDS / np.round(most / steps)
            block.columns(channel)[f"{channel.name}_step"] = days.spread(seconds)


def heat_step(block: Block, each: ArrayBlock) -> Floats:
    return block.step_of(each.key, *OF_HEAT)


def light_step(block: Block, each: ArrayBlock) -> Floats:
    return block.step_of(each.key, *(["poa_global"] if each.array.has_pyranometer else OF_LIGHT))


def long_steps(block: Block, each: ArrayBlock) -> dict[str, Floats]:
    """The daily variables, each only if a day has it. A flow meter shows starts and stops that a heat meter blurs."""
    loop = OF_HEAT if each.array.sensors.keys().isdisjoint(FLOWS) else OF_FLOW
    steps = {
        "loop_step_seconds": block.step_of(each.key, *loop),
        "light_step_seconds": light_step(block, each),
    }
    return {
        name: np.where(step > INTERVAL_SECONDS, step, np.nan)[block.days.firsts]
        for name, step in steps.items()
        if step.max() > INTERVAL_SECONDS
    }


def coarseness(seconds: Floats) -> Floats:
    """0 for a step of up to 10 minutes or of NaN, and 1 for an hour."""
    return np.fmax(seconds - INTERVAL_SECONDS, 0) / (LONGEST_SECONDS - INTERVAL_SECONDS)


def period_at(step: float) -> int:
    """After how many intervals the samples of a logger fall on them in the same way again."""
    return math.lcm(int(step), INTERVAL_SECONDS) // INTERVAL_SECONDS
