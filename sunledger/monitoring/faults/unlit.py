"""Stagnation and a dead pump where no irradiance is measured: by the thermometers and the clear sky."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sunledger.analytics.detectors import unlit
from sunledger.analytics.numerics.arrays import Floats, first_known
from sunledger.analytics.numerics.grid import HOURS_PER_INTERVAL
from sunledger.analytics.sky.clear import UP, ClearSky, direction
from sunledger.analytics.sky.limits import HORIZON_ZENITH
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.events import Event, Mark, evidence, whole_days
from sunledger.monitoring.faults.idle import HOT_ABOVE_USUAL, usual_outlet
from sunledger.monitoring.faults.shedding import unintended
from sunledger.monitoring.needs import Lacks
from sunledger.monitoring.record import ArrayRecord, Record

# A day is judged if the pump's state is known for this share of the clear sky's light.
LEAST_SEEN = 0.8
# It is idle if the fluid moved for less than so many hours. Thermometers nearer than this, in K, show no flow.
IDLE_HOURS, NO_RISE_K = 0.25, 0.5
# Any controller starts the pump for a collector this warm, in °C, and so many K above its inlet.
WARM_C, WARM_K = 70.0, 30.0


@dataclass(frozen=True)
class UnlitDays:
    """The days that can be judged, counted from 1970, and the times at which the collector stood hot."""

    day: tuple[int, ...]
    clear_kwh_m2: tuple[float, ...]
    idle: tuple[bool, ...]
    warm: tuple[bool, ...]
    hot: tuple[Event, ...]


class UnlitFaults(Analysis[None, dict[str, UnlitDays]]):
    def reduce(self, block: Block, fit: None) -> dict[str, UnlitDays]:
        arrays = block.arrays.items()
        return {key: _unlit_days(block, each) for key, each in arrays if Lacks(block.plant, each.array).light}

    def summarise(self, record: Record, partials: Sequence[dict[str, UnlitDays]], fit: None) -> None:
        for key, each in record.arrays.items():
            if blocks := [block[key] for block in partials if key in block]:
                record.events.extend(_judge(blocks, record, each))


def _unlit_days(block: Block, each: ArrayBlock) -> UnlitDays:
    data, days = each.data, block.days
    pump, inlet, outlet = _pump(each), data["inlet_temperature"], data["outlet_temperature"]
    collector, sun_up = np.fmax(outlet, data["absorber_temperature"]), data["solar_zenith"] < HORIZON_ZENITH
    clear = ClearSky.of(direction(data["solar_zenith"], data["solar_azimuth"]), data["dni_extra"]).total(UP)
    offered = days.energy(clear)
    seen = (days.energy(clear * np.isfinite(pump)) >= LEAST_SEEN * offered) & (offered > 0)
    moving = np.nan_to_num(pump) * (sun_up & ~(np.abs(outlet - inlet) < NO_RISE_K))
    warm = sun_up & (collector >= WARM_C) & (collector - inlet >= WARM_K)
    causes = {
        None: (pump == 0) & (collector >= unlit.STAGNANT_C),
        # Measured flow proves that the loop is open, however great the rise: a trough's is 100 K.
        "pump_on": unlit.blocked(pump, collector, inlet)
        & np.isnan(first_known(data["volume_flow"], data["mass_flow"])),
    }
    hot: list[Event] = []
    for cause, where in causes.items():
        peak = np.fmax.reduceat(evidence(where & sun_up, collector), days.firsts)
        mark = Mark("stagnation", each.key, evidence(where & sun_up, days.spread(peak)), cause=cause)
        hot += mark.events(block.time, days)
    return UnlitDays(
        tuple(days.numbers[seen].tolist()),
        tuple(offered[seen].round(2).tolist()),
        tuple((days.count(moving) * HOURS_PER_INTERVAL < IDLE_HOURS)[seen].tolist()),
        tuple((days.count(warm) > 0)[seen].tolist()),
        tuple(hot),
    )


def _pump(each: ArrayBlock) -> Floats:
    """A heat meter alone cannot tell a resting pump from its own fault, or from a reading once a day."""
    told = not each.array.sensors.keys().isdisjoint({"pump", "volume_flow", "mass_flow"})
    return unintended(each.data) if told else np.full(each.data.size, np.nan)


def _judge(blocks: Sequence[UnlitDays], record: Record, each: ArrayRecord) -> list[Event]:
    """A standstill in which the collector stood hot is one finding of stagnation."""
    usual = usual_outlet(record, each)
    hot = [
        e for block in blocks for e in block.hot if e.cause or not e.value < usual(e.day) + HOT_ABOVE_USUAL
    ]
    day, clear, idle, warm = (
        np.concatenate([np.array(getattr(block, name), float) for block in blocks])
        for name in ("day", "clear_kwh_m2", "idle", "warm")
    )
    cool = []
    for run in unlit.standstills(day, idle > 0, warm > 0, clear):
        days, until = day[run], float(day[run.stop]) if run.stop < len(day) else np.inf
        if any(days[0] <= e.day <= days[-1] for e in hot):
            hot = [
                replace(e, cause="no_run", until=until) if days[0] <= e.day <= days[-1] else e for e in hot
            ]
        else:
            columns = np.full(len(days), 24.0), clear[run]
            cool += whole_days(
                "low_yield", each.key, days, record.plant.zone, *columns, cause="no_run", until=until
            )
    return hot + cool
