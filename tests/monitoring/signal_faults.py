"""Faults of the signals, planted in some weeks of the real years. Each has its dates and size from a seed."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from sunledger.analytics.sky.position import sun_position
from sunledger.catalog.plant import Sensor
from sunledger.monitoring.needs import certificate
from tests.monitoring import planted_losses
from tests.monitoring.real import FIVE, YEARS, real_year, with_array
from tests.monitoring.runs import analyse

DAY = pd.Timedelta(days=1)
IN, OUT, AIR, FLOW, SUN = (
    "inlet_temperature",
    "outlet_temperature",
    "ambient_temperature",
    "volume_flow",
    "poa_global",
)


@cache
def _year(name, sensors):
    """Without the hour in which Condat's pyranometers truly read 0, which would pass for a planted fault."""
    plant, year = real_year(name, sensors)
    year.loc["2020-06-02 12:30":"2020-06-02 13:40", year.columns.intersection([SUN, "ghi"])] = np.nan
    return plant, year


@dataclass
class Trial:
    """Sound weeks from April to September, of which `days` from `start` are to be spoilt."""

    name: str
    seed: int
    sensors: tuple[str, ...] | None = FIVE
    days: tuple[int, int] = (4, 21)

    def __post_init__(self):
        self.chance = np.random.default_rng([self.seed, YEARS[self.name]])
        self.plant, year = _year(self.name, self.sensors)
        while True:
            self.start = (
                pd.Timestamp(YEARS[self.name], 4, 1, self.chance.integers(24))
                + self.chance.integers(160) * DAY
            )
            self.end = self.start + self.chance.integers(*self.days) * DAY
            if year.loc[self.start - DAY : self.end + DAY, [FLOW, SUN]].notna().mean().min() > 0.9:
                break
        self.sound = year[self.start.floor("D") - 10 * DAY : self.end.floor("D") + 6 * DAY]
        self.table = self.sound.copy()
        self.during = (self.table.index >= self.start) & (self.table.index < self.end)
        self.running = self.sound[FLOW] > 0.1 * self.sound[FLOW].max()
        self.array = next(iter(self.plant.arrays.values()))

    def put(self, name, values, where=True):
        self.table[name] = self.table[name].mask(self.during & where, values)

    def add(self, name, unit, values):
        """A sensor that the real plant does not log."""
        sensor = {name: Sensor(column=name, unit=unit)}
        if name == "dhi":
            self.plant = self.plant.model_copy(update={"weather": self.plant.weather | sensor})
        else:
            self.plant = with_array(
                self.plant, sensors=next(iter(self.plant.arrays.values())).sensors | sensor
            )
        self.sound, self.table = (table.assign(**{name: values}) for table in (self.sound, self.table))

    @property
    def zenith(self):
        middle = (self.table.index + pd.Timedelta(minutes=5)).to_numpy()
        return sun_position(middle, self.plant.latitude, self.plant.longitude).zenith

    @property
    def kwh(self):
        """What a sound counter would gain in each interval."""
        return (self.sound[FLOW] * 3900 * (self.sound[OUT] - self.sound[IN]) / 6).clip(0).fillna(0)

    def run(self, *, sound=False):
        return analyse(self.plant, self.sound if sound else self.table)

    def named(self, findings, kind):
        """The findings of that kind that touch the spoilt time."""
        start, end = self.start.tz_localize("UTC"), self.end.tz_localize("UTC")
        return [
            f
            for f in findings
            if f.kind == kind and pd.Timestamp(f.start) < end and pd.Timestamp(f.end) > start
        ]


def _line(t, names, digits=None):
    lines = t.table[list(names)].mask(pd.Series(t.during, t.table.index), axis=0).interpolate()
    for name in names:
        t.put(name, lines[name].round(digits) if digits is not None and name != FLOW else lines[name])
    return t


def historian(name, seed):
    t = Trial(name, seed, None if seed % 2 else FIVE, (1, 21))
    return _line(t, t.table.columns, (None, 2, 1)[seed % 3])


def one_line(name, seed):
    t = Trial(name, seed, days=(2, 8))
    return _line(t, [(OUT, AIR)[seed % 2]], (None, 2)[seed % 3 == 0])


def light_at_night(name, seed):
    t = Trial(name, seed)
    t.put(
        SUN,
        t.chance.uniform(100, 900, len(t.table)),
        (t.zenith > 100) & (t.chance.random(len(t.table)) < 0.1),
    )
    return t


def junk(name, seed):
    t = Trial(name, seed)
    wander = np.cumsum(t.chance.normal(0, 0.4, len(t.table)))
    t.put(SUN, t.chance.uniform(1200, 3000) * (1 + np.sin(wander)))
    return t


def light_too_high(name, seed):
    """As after a pyranometer was changed, and its sensitivity in the logger was not."""
    t = Trial(name, seed, days=(14, 30))
    t.put(SUN, t.chance.uniform(1.4, 1.8) * t.sound[SUN])
    return t


def _with_diffuse(name, seed):
    """FHW logs no diffuse light. It is made from its sound global and beam, with 3 % of noise."""
    t = Trial(name, seed, (*FIVE, "ghi", "dni"))
    diffuse = t.sound["ghi"] - t.sound["dni"] * np.cos(np.radians(t.zenith)).clip(0)
    t.add("dhi", "W/m2", diffuse.clip(0) * t.chance.normal(1, 0.03, len(diffuse)))
    return t


def closure(name, seed):
    t = _with_diffuse(name, seed)
    t.put("ghi", t.table["ghi"] * (1 + t.chance.uniform(0.15, 0.3) * (-1) ** seed))
    return t


def _shade(t):
    hour = t.table.index.hour + t.table.index.minute / 60 + t.plant.longitude / 15
    first = t.chance.uniform(9, 13)
    t.put(
        SUN,
        t.table[SUN].clip(upper=t.chance.uniform(100, 250)),
        (hour >= first) & (hour < first + t.chance.uniform(1.2, 3)),
    )
    return t


def shade_beside_ghi(name, seed):
    return _shade(Trial(name, seed, (*FIVE, "ghi"), (14, 30)))


def shade_alone(name, seed):
    return _shade(Trial(name, seed, days=(14, 30)))


def dead_flow(name, seed, sensors=FIVE):
    t = Trial(name, seed, sensors)
    t.put(FLOW, 0.0)
    return t


def with_signal(t):
    t.add("pump", "1", t.running * 1.0)
    return t


def dead_flow_beside_pump(name, seed):
    return with_signal(dead_flow(name, seed))


def dead_flow_beside_power(name, seed):
    return dead_flow(name, seed, (*FIVE, "power"))


def dead_counter(name, seed):
    """A counter of whole kWh, summed from the real heat, beside the pump's signal and the thermometers."""
    t = with_signal(Trial(name, seed))
    t.add("heat_counter", "kWh", t.kwh.cumsum().round())
    t.table["heat_counter"] = t.kwh.mask(t.during, 0).cumsum().round()
    sensors = next(iter(t.plant.arrays.values())).sensors
    t.plant = with_array(t.plant, sensors={key: sensor for key, sensor in sensors.items() if key != FLOW})
    return t


def stuck_outlet(name, seed):
    t = Trial(name, seed)
    t.put(OUT, t.table.loc[t.start :, OUT].dropna().iloc[0])
    return t


def _spells(t, rate, shortest, beyond):
    """They begin at this rate in each interval."""
    spells = np.zeros(len(t.table), bool)
    for at in np.flatnonzero(t.chance.random(len(spells)) < rate):
        spells[at : at + t.chance.integers(shortest, beyond)] = True
    return spells


def freezes(name, seed):
    """About once a day, the logger repeats its last row for 2 to 8 hours."""
    t = Trial(name, seed, None if seed % 2 else FIVE)
    t.frozen = _spells(t, 1 / 144, 12, 49)
    for sensor in t.table:
        t.put(sensor, t.sound[sensor].mask(t.frozen & t.during).ffill(), t.frozen)
    return t


def meter_outages(name, seed):
    """About once a day, for 2 to 8 hours, flow, inlet and outlet read 0, their last values, or 0 and nothing."""
    t = Trial(name, seed)
    out = _spells(t, 1 / 144, 12, 49) & t.during
    for sensor in (FLOW, IN, OUT):
        ways = (0.0, t.sound[sensor].mask(out).ffill(), 0.0 if sensor == FLOW else np.nan)
        t.put(sensor, ways[seed % 3], out)
    return t


def fixed_value(name, seed):
    """About three times a day, for 30 minutes to 3 hours, a pipe's thermometer gives a controller's substitute."""
    t = Trial(name, seed, days=(7, 21))
    t.put((IN, OUT)[seed % 2], t.chance.choice([-30.0, 100.0, 127.9]), _spells(t, 3 / 144, 3, 19))
    return t


def air_in_fahrenheit(name, seed):
    t = Trial(name, seed)
    t.put(AIR, 1.8 * t.sound[AIR] + 32)
    return t


def clipped_outlet(name, seed):
    """Its range ends at the whole degree that it exceeds for 25 to 60 % of the running time."""
    t = Trial(name, seed, days=(10, 30))
    top = round(t.sound[OUT][t.during & t.running].quantile(t.chance.uniform(0.4, 0.75)))
    t.put(OUT, t.sound[OUT].clip(upper=top))
    return t


def held_at_a_set_point(name, seed):
    """A sound outlet that a controller holds to 0.1 to 0.5 K, by the flow, read in steps of 0.1, 0.5 or 1 K."""
    t, step = clipped_outlet(name, seed), (0.1, 0.5, 1)[seed % 3]
    held = t.table[OUT] < t.sound[OUT]
    t.put(OUT, t.table[OUT] + t.chance.normal(0, t.chance.uniform(0.1, 0.5), len(t.table)), held)
    t.put(
        FLOW, t.sound[FLOW] * ((t.sound[OUT] - t.sound[IN]) / (t.table[OUT] - t.sound[IN])).clip(1, 3), held
    )
    t.table[OUT] = (t.table[OUT] / step).round() * step
    return t


def clipped_light(name, seed):
    t = Trial(name, seed, days=(10, 30))
    t.put(SUN, t.sound[SUN].clip(upper=round(t.chance.uniform(600, 800))))
    return t


def flow_dropouts(name, seed, sensors=FIVE):
    """Two to six times in 12 hours, the meter reads 0 for 10 to 90 minutes."""
    t = Trial(name, seed, sensors, (7, 21))
    t.dropped = _spells(t, t.chance.uniform(2, 6) / 72, 1, 10)
    t.put(FLOW, 0.0, t.dropped)
    return t


def pauses(name, seed):
    """The pump truly rests at those times. Thermometers in the pipes lose 1 to 5 % of their excess in an interval.

    The field, of 5 to 12 kJ/(m² K), keeps the heat that it would have delivered, loses its certificate's a1 on it,
    and hands it to the returning flow.
    """
    t = flow_dropouts(name, seed)
    capacity, cooling = t.chance.uniform(5e3, 12e3), t.chance.uniform(0.01, 0.05)
    inlet, outlet, air = (t.sound[sensor].to_numpy(copy=True) for sensor in (IN, OUT, AIR))
    rate = np.nan_to_num(t.sound[FLOW].to_numpy() * 3.9e6 / t.array.gross_area)
    heat, excess = np.nan_to_num(rate * (outlet - inlet)), 0.0
    for at in np.flatnonzero(t.during):
        excess *= np.exp(-certificate(t.array).a1 * 600 / capacity)
        if t.dropped[at] and t.running.iloc[at]:
            excess += heat[at] * 600 / capacity
            for pipe in (inlet, outlet):
                pipe[at] = pipe[at - 1] - cooling * (pipe[at - 1] - air[at]) + t.chance.normal(0, 0.1)
        elif t.running.iloc[at]:
            flushed = excess * -np.expm1(-rate[at] * 600 / capacity)
            outlet[at] += flushed * capacity / (rate[at] * 600)
            excess -= flushed
    t.put(IN, inlet)
    t.put(OUT, outlet)
    return t


def flow_dropouts_beside_power(name, seed):
    return flow_dropouts(name, seed, (*FIVE, "power"))


def _by_power(t, seed):
    """A heat meter in place of the flow meter, and in every other trial the pump's signal."""
    t = with_signal(t) if seed % 2 else t
    t.add("power", "W", 6000 * t.kwh.where(t.sound[FLOW].notna()))
    sensors = next(iter(t.plant.arrays.values())).sensors
    t.plant = with_array(t.plant, sensors={key: sensor for key, sensor in sensors.items() if key != FLOW})
    return t


def power_dropouts(name, seed):
    t = _by_power(Trial(name, seed, days=(7, 21)), seed)
    t.put("power", 0.0, _spells(t, t.chance.uniform(2, 6) / 72, 1, 10))
    return t


def pauses_beside_power(name, seed):
    t = pauses(name, seed)
    paused = t.table
    t = _by_power(t, seed)
    t.put("power", (paused[FLOW] * 3.9e6 * (paused[OUT] - paused[IN])).clip(0))
    if "pump" in t.table:
        t.put("pump", 0.0, t.dropped)
    return t


def clipped_power(name, seed):
    t = _by_power(Trial(name, seed, days=(10, 30)), seed)
    t.put(
        "power",
        t.sound["power"].clip(upper=round(t.chance.uniform(0.5, 0.8) * t.sound["power"].quantile(0.99))),
    )
    return t


def _held(t, name):
    """At rest, the logger keeps the last value above a tenth of the peak."""
    values = t.sound[name]
    t.put(name, values.where(values > values.max() / 10).ffill(), values.notna())
    return t


def held_flow(name, seed):
    return _held(Trial(name, seed, days=(7, 21)), FLOW)


def held_power(name, seed):
    return _held(_by_power(Trial(name, seed, days=(7, 21)), seed), "power")


def steady_night_flow(name, seed):
    """True flow at night, at another speed in each, from a meter of 50 steps."""
    t = night_flow(name, seed)
    night = t.chance.uniform(0.8, 1.2, 60)[(t.table.index - t.table.index[72]).days]
    t.put(FLOW, t.table[FLOW] * night, t.zenith > 90)
    step = t.sound[FLOW].max() / 50
    t.table[FLOW] = (t.table[FLOW] / step).round() * step
    return t


def overflow(name, seed):
    """The register ends at 50 to 80 % of the peak, and goes on from as far below 0."""
    t = _by_power(Trial(name, seed, days=(10, 30)), seed)
    top = t.chance.uniform(0.5, 0.8) * t.sound["power"].quantile(0.99)
    t.put("power", t.sound["power"] - 2 * top, t.sound["power"] > top)
    return t


def copied_days(name, seed):
    """An outage is filled with the day before it, or with the week before it."""
    t = Trial(name, seed, None if seed % 2 else FIVE, (1, 10))
    rows, lag = np.flatnonzero(t.during), 144 * (1, 7)[seed % 3 == 0]
    t.table.iloc[rows] = t.sound.to_numpy()[rows[0] - lag + (rows - rows[0]) % lag]
    return t


def logged_in_operation(name, seed):
    """Rows are written only while the pump runs."""
    t = Trial(name, seed, days=(14, 30))
    for sensor in t.table:
        t.put(sensor, np.nan, ~t.running)
    return t


def light_offset(name, seed):
    t = Trial(name, seed, days=(7, 21))
    t.put(SUN, t.sound[SUN] + t.chance.uniform(15, 45))
    return t


def light_below_zero(name, seed):
    t = Trial(name, seed, days=(7, 21))
    t.put(SUN, t.sound[SUN] - t.chance.uniform(12, 25))
    return t


def light_spikes(name, seed):
    """In 1 to 3 % of the intervals, the pyranometer reads 400 to 900 W/m² too much."""
    t = Trial(name, seed, days=(7, 21))
    t.put(SUN, t.sound[SUN] + t.chance.uniform(400, 900, len(t.table)), _now_and_then(t))
    return t


def _off_zero(t, name, level):
    """With noise of 3 to 20 % of the level."""
    t.put(name, t.sound[name] + level * t.chance.normal(1, t.chance.uniform(0.03, 0.2), len(t.table)))
    return t


def flow_off_zero(name, seed):
    """By 1 to 8 % of the full flow, either way."""
    t = Trial(name, seed, days=(7, 21))
    return _off_zero(t, FLOW, (-1) ** seed * t.chance.uniform(0.01, 0.08) * t.sound[FLOW].quantile(0.99))


def flow_with_a_floor(name, seed):
    """The meter's range begins at 2 to 10 % of the full flow."""
    t = Trial(name, seed, days=(7, 21))
    t.put(FLOW, t.sound[FLOW].clip(lower=t.chance.uniform(0.02, 0.1) * t.sound[FLOW].quantile(0.99)))
    return t


def power_off_zero(name, seed):
    """By 2 to 30 W/m², either way."""
    t = _by_power(Trial(name, seed, days=(7, 21)), seed)
    return _off_zero(t, "power", (-1) ** (seed // 2) * t.chance.uniform(2, 30) * t.array.gross_area)


def polled_thermometer(name, seed):
    """The air or the outlet is read every 2 to 24 hours, to 0.1 K, and repeated in between."""
    t, sensor = Trial(name, seed, days=(7, 21)), (AIR, OUT)[seed % 2]
    read = t.sound[sensor].iloc[t.chance.integers(144) :: 6 * t.chance.choice([2, 3, 6, 12, 24])]
    t.put(sensor, read.round(1).reindex(t.table.index).ffill())
    return t


def coarse_thermometers(name, seed):
    """They are logged on a change of 1 or 2 K, in rows of 10, 30 or 60 minutes."""
    t = _coarser(Trial(name, seed, days=(21, 40)), seed)
    step, ends = t.chance.choice([1, 2]), [IN, OUT, AIR]
    t.table[ends] = (t.table[ends] / step).round() * step
    return t


def _slow_night_flow(t, way):
    """3 to 10 % of the full flow, from a store of 35 to 60 °C, with the certificate's loss."""
    flow, store = t.chance.uniform(0.03, 0.1) * t.sound[FLOW].quantile(0.99), t.chance.uniform(35, 60)
    rate = flow * 3.9e6 / t.array.gross_area
    back = t.table[AIR] + (store - t.table[AIR]) * np.exp(-certificate(t.array).a1 / rate)
    for sensor, values in zip((FLOW, *(IN, OUT)[::way]), (way * flow, store, back), strict=True):
        t.put(sensor, values * t.chance.normal(1, 0.001, len(t.table)), (t.zenith > 90) & ~t.running)
    return t


def leaking_valve(name, seed):
    """Warm fluid creeps through the field every night, forwards or backwards."""
    return _slow_night_flow(Trial(name, seed, days=(7, 21)), (-1) ** seed)


def night_flow_beside_power(name, seed):
    t = night_flow(name, seed)
    flowing = t.table
    t = _by_power(t, 0)
    t.put("power", flowing[FLOW] * 3.9e6 * (flowing[OUT] - flowing[IN]), t.zenith > 90)
    return t


def in_pulses(values, pulse):
    """What a meter shows that counts only whole pulses, each as much as `pulse` for one step."""
    return (np.floor(values.clip(0).fillna(0).cumsum() / pulse).diff() * pulse).where(values.notna())


def coarse_counter(name, seed):
    """Its last digit is 0.02 to 0.15 kWh/m², as a kWh is for 7 to 50 m². Of the pump, nothing else is logged."""
    t = Trial(name, seed, days=(21, 40))
    digit = t.chance.uniform(0.02, 0.15) * t.array.gross_area
    t.add("heat_counter", "kWh", t.kwh.cumsum().where(t.sound[FLOW].notna()))
    t.table["heat_counter"] = t.sound["heat_counter"] // digit * digit
    sensors = next(iter(t.plant.arrays.values())).sensors
    t.plant = with_array(t.plant, sensors={key: sensor for key, sensor in sensors.items() if key != FLOW})
    return t


def pulsed_flow(name, seed):
    """At full flow, a pulse comes every 3 to 15 minutes."""
    t = Trial(name, seed, days=(21, 40))
    t.table[FLOW] = in_pulses(t.sound[FLOW], t.chance.uniform(0.3, 1.5) * t.sound[FLOW].quantile(0.95))
    return t


def false_angle(name, seed):
    """The trackers move as they did. Their angle reads 0, one other value, the other sign, or radians."""
    t = Trial(name, seed, days=(14, 30))
    angle = t.sound["tracker_angle"]
    t.put("tracker_angle", (0.0, t.chance.uniform(-40, 40), -angle, np.radians(angle))[seed % 4])
    return t


def trackers_lie_flat(name, seed):
    t = Trial(name, seed, (*FIVE, "ghi"), (14, 30))
    planted_losses.tracker(t.plant, t.table, t.during, None)
    t.plant = t.plant.model_copy(update={"weather": {AIR: t.plant.weather[AIR]}})
    return t


def _coarser(t, seed):
    """Means of 10, 30 or 60 minutes."""
    step = f"{(10, 30, 60)[seed % 3]}min"
    t.sound, t.table = (table.resample(step).mean() for table in (t.sound, t.table))
    return t


def heat_on_another_clock(name, seed):
    """The controller's log is one or two hours off the weather station's, or as far as a distant time zone."""
    t = Trial(name, seed, days=(21, 40))
    hours = t.chance.choice([-8, -2, -1, 1, 1, 2, 6])
    for sensor in (IN, OUT, FLOW):
        t.put(sensor, t.sound[sensor].shift(6 * hours))
    return _coarser(t, seed)


def late_timer(name, seed):
    """The pump waits for 10 or 11 o'clock, solar time. Until then the pipes are as they were at 4."""
    t = Trial(name, seed, days=(21, 40))
    hour = t.table.index.hour + t.table.index.minute / 60 + t.plant.longitude / 15
    waiting = (hour > 4) & (hour < t.chance.integers(10, 12))
    t.put(FLOW, 0.0, waiting)
    for sensor in (IN, OUT):
        t.put(sensor, t.sound[sensor].mask(waiting).ffill() + t.chance.normal(0, 0.1, len(hour)), waiting)
    return _coarser(t, seed)


def inlet_logged_twice(name, seed):
    t = Trial(name, seed)
    t.put(OUT, t.sound[IN])
    return t


def _now_and_then(t):
    return t.chance.random(len(t.table)) < t.chance.uniform(0.01, 0.03)


def thermometer_spikes(name, seed):
    """In 1 to 3 % of the intervals, the outlet is 40 to 80 K high, the inlet at -40 to -15 °C, or the air 25 K low."""
    t, sensor = Trial(name, seed, days=(7, 21)), (OUT, IN, AIR)[seed % 3]
    wrong = {
        OUT: t.sound[OUT] + t.chance.uniform(40, 80),
        IN: t.chance.uniform(-40, -15),
        AIR: t.sound[AIR] - 25,
    }
    t.put(sensor, wrong[sensor], _now_and_then(t))
    return t


def flow_spikes(name, seed):
    t = Trial(name, seed, days=(7, 21))
    t.put(FLOW, t.chance.uniform(3.5, 8) * t.sound[FLOW].max(), _now_and_then(t))
    return t


def pump_kicks(name, seed):
    """A resting pump runs at thrice its usual flow for an interval, and brings fluid that is 5 to 25 K warmer.

    The outlet's pipe then loses a third of that in each interval.
    """
    t = Trial(name, seed)
    kicks = pd.Series(_now_and_then(t), t.table.index) & ~t.running
    t.put(FLOW, 3 * t.sound[FLOW].max(), kicks)
    t.put(OUT, t.sound[OUT] + t.chance.uniform(5, 25) * 3 * kicks.ewm(alpha=1 / 3, adjust=False).mean())
    return t


def light_dropouts(name, seed):
    """About once a day, the pyranometer reads 0 for 10 minutes to 3 hours."""
    t = Trial(name, seed, days=(7, 21))
    t.put(SUN, 0.0, _spells(t, 1 / 144, 1, 19))
    return t


def _lit_by(t, *light):
    weather = {key: t.plant.weather[key] for key in (AIR, *light)}
    sensors = {key: sensor for key, sensor in t.array.sensors.items() if key != SUN}
    t.plant = with_array(t.plant.model_copy(update={"weather": weather}), sensors=sensors)
    return t


def _horizontal(name, seed):
    return _lit_by(Trial(name, seed, (*FIVE, "ghi"), (14, 30)), "ghi")


def ghi_too_high(name, seed):
    t = _horizontal(name, seed)
    t.put("ghi", t.chance.uniform(1.4, 1.8) * t.sound["ghi"])
    return t


def ghi_too_low(name, seed):
    t = _horizontal(name, seed)
    t.put("ghi", t.chance.uniform(0.3, 0.6) * t.sound["ghi"])
    return t


def noise(name, seed):
    t, sensor = Trial(name, seed), (OUT, IN, AIR)[seed % 3]
    t.put(sensor, t.table[sensor] + t.chance.normal(0, t.chance.uniform(1.5, 5), len(t.table)))
    return t


def night_flow(name, seed):
    """Half the full flow all night, from an inlet of 25 to 45 °C, with 90 to 130 % of the certificate's loss."""
    t = Trial(name, seed)
    flow, inlet, p = t.sound[FLOW].max() / 2, t.chance.uniform(25, 45), certificate(t.array)
    rate, loss = flow * 3.9e6 / t.array.gross_area, t.chance.uniform(0.9, 1.3) * (p.a1 + 20 * p.a2)
    outlet = t.table[AIR] + (inlet - t.table[AIR]) * np.exp(-loss / rate)
    for sensor, values in ((FLOW, flow), (IN, inlet), (OUT, outlet)):
        t.put(sensor, values * t.chance.normal(1, 0.001, len(t.table)), t.zenith > 90)
    return t


def offset(name, seed):
    t = night_flow(name, seed)
    t.table[OUT] += t.chance.uniform(1.5, 4)
    return t


def _swapped(t):
    t.put(IN, t.sound[OUT])
    t.put(OUT, t.sound[IN])
    return t


def swapped_ends(name, seed):
    return _swapped(Trial(name, seed))


def swapped_beside_ghi(name, seed):
    return _swapped(_horizontal(name, seed))


def swapped_beside_dni(name, seed):
    return _swapped(_lit_by(_with_diffuse(name, seed), "dni", "dhi"))


def outlet_out_of_its_pocket(name, seed):
    """It hangs beside the pipe, and takes 10 to 40 % of the fluid's rise above the air."""
    t = Trial(name, seed)
    t.put(OUT, t.sound[AIR] + t.chance.uniform(0.1, 0.4) * (t.sound[OUT] - t.sound[AIR]))
    return t


def reversed_flow(name, seed):
    t = Trial(name, seed)
    t.put(FLOW, -t.sound[FLOW])
    return t


def reversed_power(name, seed):
    """Of the array, only the heat meter and the pyranometer are logged."""
    t = Trial(name, seed, ("power", SUN, AIR, FLOW))
    t.put("power", -t.sound["power"])
    t.plant = with_array(t.plant, sensors={key: t.array.sensors[key] for key in ("power", SUN)})
    return t


def fahrenheit(name, seed):
    t = Trial(name, seed)
    for sensor in (IN, OUT):
        t.put(sensor, 1.8 * t.sound[sensor] + 32)
    return t


def flow_too_high(name, seed):
    t = Trial(name, seed, days=(14, 30))
    t.put(FLOW, t.chance.uniform(1.5, 4) * t.sound[FLOW])
    return t


def _without_light(t, share):
    """The pump runs as it did, and the fluid loses a share of what the certificate gives for the dark."""
    p, above = certificate(t.array), t.sound[IN] - t.table[AIR]
    rate = t.sound[FLOW].clip(1e-9) * 3.9e6 / t.array.gross_area
    t.put(OUT, t.table[AIR] + above * np.exp(-share * (p.a1 + p.a2 * above.clip(0)) / rate), t.running)
    return t


def bypassed(name, seed):
    t = Trial(name, seed)
    return _without_light(t, t.chance.uniform(0.05, 0.3))


def under_snow(name, seed):
    t = Trial(name, seed)
    t.put(AIR, t.sound[AIR] - t.sound[AIR][t.during].mean() - 3)
    return _without_light(t, t.chance.uniform(0.7, 1.5))


def air_in_sun(name, seed):
    t = Trial(name, seed, days=(21, 40))
    light = t.table[SUN].clip(0).ewm(alpha=t.chance.uniform(0.6, 1)).mean()
    t.put(AIR, t.table[AIR] + t.chance.uniform(8, 16) * light / 1000)
    return t


def _standing(t, seed, inlet, outlet):
    """In every other trial the pump is switched on, and moves nothing."""
    if seed % 2:
        with_signal(t)
    for sensor, values in ((FLOW, 0.0), ("power", 0.0), (IN, inlet), (OUT, outlet)):
        if sensor in t.table:
            t.put(sensor, values + (sensor in (IN, OUT)) * t.chance.normal(0, 0.05, len(t.table)))
    return t


def standing_indoors(name, seed):
    t = Trial(name, seed, (*FIVE, "power"))
    room = 22 + 0.2 * (t.table[AIR] - 15)
    return _standing(t, seed, room, room + t.chance.uniform(0, 4))


def stagnating(name, seed):
    """The outlet's sensor sits on the collector, 0.11 to 0.17 K above the air for each W/m²."""
    t = Trial(name, seed, (*FIVE, "power"))
    above = t.table[SUN].clip(0).ewm(alpha=0.3).mean() * t.chance.uniform(0.11, 0.17)
    return _standing(t, seed, t.table[AIR] + above * t.chance.uniform(0, 0.9), t.table[AIR] + above)


BOTH = ("fhw", "condat")
# What is planted -> how, the kind of finding, and the plants.
FAULTS = {
    "Straight lines in all sensors, 1 to 20 days, unrounded or rounded": (historian, "interpolated", BOTH),
    "A straight line in the outlet or the air alone, 2 to 7 days": (one_line, "interpolated", BOTH),
    "The pyranometer's zero is 15 to 45 W/m² high": (light_offset, "sensor_disagreement", BOTH),
    "Its zero is 12 to 25 W/m² low": (light_below_zero, "sensor_disagreement", BOTH),
    "Spikes of 400 to 900 W/m²": (light_spikes, "implausible_value", BOTH),
    "The flow's zero is 1 to 8 % off": (flow_off_zero, "false_zero", BOTH),
    "The flow's range begins at 2 to 10 %": (flow_with_a_floor, "false_zero", BOTH),
    "The power's zero is 2 to 30 W/m² off": (power_off_zero, "false_zero", BOTH),
    "A thermometer is read every 2 to 24 hours": (polled_thermometer, "implausible_value", BOTH),
    "Spikes of light at night": (light_at_night, "implausible_value", BOTH),
    "A pyranometer that wanders from 0 to 2,400 or up to 6,000 W/m²": (junk, "implausible_value", BOTH),
    "The only pyranometer reads 1.4 to 1.8 times": (light_too_high, "sensor_disagreement", BOTH),
    "`ghi`, as the only light, reads 1.4 to 1.8 times": (ghi_too_high, "sensor_disagreement", BOTH),
    "`ghi`, as the only light, reads 0.3 to 0.6 times": (ghi_too_low, "sensor_disagreement", BOTH),
    "`ghi` 15 to 30 % off beam plus diffuse": (closure, "sensor_disagreement", ("fhw",)),
    "Pyranometer shaded for 1 to 3 hours a day, beside `ghi`": (shade_beside_ghi, "shaded_sensor", BOTH),
    "The same, with no other pyranometer": (shade_alone, "shaded_sensor", BOTH),
    "Flow reads 0, beside `power`": (dead_flow_beside_power, "dead_meter", ("condat",)),
    "Flow reads 0, beside a pump signal": (dead_flow_beside_pump, "dead_meter", BOTH),
    "Flow reads 0, with only the thermometers to tell": (dead_flow, "dead_meter", BOTH),
    "Flow drops to 0 now and then, beside `power`": (flow_dropouts_beside_power, "dead_meter", ("condat",)),
    "The same, with only the thermometers to tell": (flow_dropouts, "dead_meter", BOTH),
    "Power drops to 0 now and then, and no flow is logged": (power_dropouts, "dead_meter", BOTH),
    "The heat counter stands, beside a pump signal": (dead_counter, "dead_meter", BOTH),
    "The logger repeats a row for 2 to 8 hours, about daily": (freezes, "stuck_sensor", BOTH),
    "The heat meter alone is out of reach as often": (meter_outages, "implausible_value", BOTH),
    "A thermometer leaps to a fixed value now and then": (fixed_value, "implausible_value", BOTH),
    "Outlet stuck": (stuck_outlet, "stuck_sensor", BOTH),
    "The outlet's range ends below its readings": (clipped_outlet, "clipped_sensor", BOTH),
    "The pyranometer's range ends at 600 to 800 W/m²": (clipped_light, "clipped_sensor", BOTH),
    "The heat meter's range ends at 50 to 80 % of its peak": (clipped_power, "clipped_sensor", BOTH),
    "The heat meter's register overflows": (overflow, "implausible_value", BOTH),
    "The flow keeps its last value at rest": (held_flow, "implausible_value", BOTH),
    "The power keeps its last value at rest": (held_power, "implausible_value", BOTH),
    "An outage is filled with earlier days": (copied_days, "implausible_value", BOTH),
    "Rows are written only while the pump runs": (logged_in_operation, "daily_gaps", BOTH),
    "The tracker's angle is stuck, reversed or in radians": (false_angle, "implausible_value", ("condat",)),
    "The pyranometer drops to 0 about daily": (light_dropouts, "implausible_value", BOTH),
    "Spikes on a thermometer": (thermometer_spikes, "implausible_value", BOTH),
    "Spikes of 3.5 to 8 times the full flow": (flow_spikes, "implausible_value", BOTH),
    "The inlet is logged as the outlet too": (inlet_logged_twice, "implausible_value", BOTH),
    "The heat is logged 1 to 8 hours off the light": (heat_on_another_clock, "clock_shift", BOTH),
    "Noise of 1.5 to 5 K on a thermometer": (noise, "noisy_sensor", BOTH),
    "Outlet 1.5 to 4 K high, with flow at night": (offset, "thermometer_offset", BOTH),
    "Inlet and outlet swapped from one day on": (swapped_ends, "cooling_in_sun", BOTH),
    "The same, with `ghi` as the only light": (swapped_beside_ghi, "cooling_in_sun", BOTH),
    "The same, with `dni` and `dhi` as the only light": (swapped_beside_dni, "cooling_in_sun", ("fhw",)),
    "The outlet's sensor is out of its pocket": (outlet_out_of_its_pocket, "cooling_in_sun", BOTH),
    "The flow's sign is reversed": (reversed_flow, "implausible_value", BOTH),
    "The power's sign is reversed": (reversed_power, "cooling_in_sun", ("condat",)),
    "Inlet and outlet are logged in °F from one day on": (fahrenheit, "sensor_disagreement", BOTH),
    "The air is logged in °F from one day on": (air_in_fahrenheit, "implausible_value", BOTH),
    "Air sensor 8 to 16 K high in full sun": (air_in_sun, "sunlit_air_sensor", BOTH),
}
# True faults of the field, with the finding that they must not get.
LOOKALIKES = {
    "Pump stands, pipe sensors indoors": (standing_indoors, "dead_meter", BOTH),
    "Pump stands, the field stagnates": (stagnating, "dead_meter", BOTH),
    "The pump pauses now and then": (pauses, "dead_meter", BOTH),
    "The same, with power and no flow logged": (pauses_beside_power, "dead_meter", BOTH),
    "The trackers lie flat": (trackers_lie_flat, "implausible_value", ("condat",)),
    "A timer starts the pump late": (late_timer, "clock_shift", BOTH),
    "Flow at night, with sound thermometers": (night_flow, "thermometer_offset", BOTH),
    "Steady flow at night, from a coarse meter": (steady_night_flow, "implausible_value", BOTH),
    "The same, taken for a zero": (steady_night_flow, "false_zero", BOTH),
    "Flow at night, with power and no flow logged": (night_flow_beside_power, "false_zero", BOTH),
    "The flow bypasses the field": (bypassed, "cooling_in_sun", BOTH),
    "The pump runs under snow": (under_snow, "cooling_in_sun", BOTH),
}
# No fault at all, with the finding that it must not get.
HARMLESS = {
    "The outlet is held at a set point": (held_at_a_set_point, "clipped_sensor", BOTH),
    "The counter's last digit is 0.02 to 0.15 kWh/m²": (coarse_counter, "dead_meter", BOTH),
    "The flow comes in pulses, 3 to 15 minutes apart": (pulsed_flow, "short_cycling", BOTH),
    "A valve leaks at night, and the meter shows that truly": (leaking_valve, "false_zero", BOTH),
    "Thermometers in steps of 1 or 2 K": (coarse_thermometers, "implausible_value", BOTH),
    "The same, taken for a thermosiphon": (coarse_thermometers, "thermosiphon", BOTH),
    "The resting pump is kicked now and then": (pump_kicks, "implausible_value", BOTH),
}
