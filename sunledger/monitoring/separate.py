"""A meter's arrays that run separately: one that would lose heat rests while another runs.

It rests if the plant file says so, or its own pump signal or meter does. The models take it as if diffuse light just
covered its loss, which gives the heat of the others. The trends take the others alone.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from sunledger.analytics.models import Conditions, quasi_dynamic
from sunledger.analytics.numerics.arrays import Floats, ratio
from sunledger.catalog.meter import runs_separately
from sunledger.monitoring.block import ArrayBlock
from sunledger.monitoring.groups import equivalent_light, mean
from sunledger.monitoring.inputs import conditions
from sunledger.monitoring.needs import certificate


def _own_weather(part: ArrayBlock) -> Conditions:
    return conditions(part.data, part.data["beam_modifier"])


def running_temperature(each: ArrayBlock) -> Floats:
    return np.where(each.data["pump_on"] > 0, each.data["mean_temperature"], np.nan)


def _gain(part: ArrayBlock, c: Conditions, temperature: Floats) -> Floats:
    p = certificate(part.array)
    assert p
    return quasi_dynamic(
        p, replace(c, mean_temperature=temperature, slope=0.0, longwave=np.nan_to_num(c.longwave))
    )


def _rests(
    each: ArrayBlock, parts: list[ArrayBlock], weathers: Iterable[Conditions], temperature: Floats
) -> tuple[Floats, Floats]:
    """For each array, the share of the time that it rests, and the W/m² that it does not lose then.

    While none gains, all count as the brightest, so that the night and the warm-up stay as they are.
    """
    gains = np.array([_gain(part, c, temperature) for part, c in zip(parts, weathers, strict=True)])
    spared = np.nan_to_num(np.maximum(np.minimum(gains.max(axis=0), 0) - gains, 0))
    share = (spared > 0).astype(float)
    if not runs_separately(each.array):
        running = np.array([ratio(part.data["pump_on"], each.data["pump_on"]) for part in parts])
        share *= np.nan_to_num(1 - running).clip(0)
    return share, spared


def diffuse_as_run(
    each: ArrayBlock,
    parts: list[ArrayBlock],
    temperature: Floats,
    weather_of: Callable[[ArrayBlock], Conditions] = _own_weather,
) -> Floats:
    """The mean collector's diffuse light, with what covers the loss of the arrays that rest at this temperature."""
    weathers, whole = [weather_of(part) for part in parts], certificate(each.array)
    light = ((np.multiply(c.modifier, c.beam), np.asarray(c.diffuse, float)) for c in weathers)
    _, diffuse = equivalent_light(each, parts, light)
    if not (whole and whole.kd):
        return diffuse
    share, spared = _rests(each, parts, weathers, temperature)
    return diffuse + mean(parts, share * spared) / (whole.eta0_b * whole.kd)


def spared_loss(each: ArrayBlock, parts: list[ArrayBlock]) -> Floats:
    """In W/m²: what the meter counts as absorbed beyond what its arrays absorb."""
    return np.nan_to_num(each.data["absorbed"] - mean(parts, (part.data["absorbed"] for part in parts)))


def of_those_running(each: ArrayBlock, parts: list[ArrayBlock], names: Iterable[str]) -> dict[str, Floats]:
    """The heat and these kinds of light, per m² of the arrays that run."""
    running = 1 - _rests(each, parts, map(_own_weather, parts), running_temperature(each))[0]
    area = mean(parts, running)
    light = {name: mean(parts, running * [part.data[name] for part in parts]) for name in names}
    return {name: ratio(values, area) for name, values in (light | {"heat": each.data["heat"]}).items()}
