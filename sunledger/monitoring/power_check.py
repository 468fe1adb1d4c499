"""The power check that follows ISO 24194, and the one judgement that its formulae lead to.

Unlike expected heat, the formulae make no allowance for the diffuse light that rows mask. They have no wind or
long-wave terms, so the result is withheld for an unglazed collector. Without a beam sensor, the hours of formula 2
depend on the separation model, so formula 1 decides.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from sunledger.analytics import power_check
from sunledger.analytics.numerics.arrays import Floats, Mask
from sunledger.analytics.numerics.days import Days, utc_stamps
from sunledger.analytics.numerics.grid import INTERVAL_SECONDS, PER_HOUR
from sunledger.analytics.power_check.hours import CONCENTRATING
from sunledger.analytics.power_check.rolling import steadiest_hours
from sunledger.catalog.plant import Array, Plant
from sunledger.catalog.wording import sentence
from sunledger.monitoring import groups
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import ArrayBlock, Block
from sunledger.monitoring.checks.signals import LIGHT
from sunledger.monitoring.measurements.steps import light_step
from sunledger.monitoring.needs import Lacks, assumptions, certificate, measures_plane
from sunledger.monitoring.packed import Packed
from sunledger.monitoring.record import ArrayRecord, DailySums, Record
from sunledger.monitoring.sensor_errors import SensorErrors, capacity_rate
from sunledger.monitoring.setup.factor import IMPOSSIBLE
from sunledger.results.power_check import Decided, Decision, Outcome, PowerCheck, PowerChecks, UsedHours
from sunledger.results.unavailable import Need, Needs, Unavailable

_PARAMETERS = dict.fromkeys((1, 2), ("eta0_b", "kd", "a1", "a2", "a5")) | {3: ("eta0_b", "a1", "a5", "a8")}
_OVERLAP = {"overlap": "The clock hour meets every rule, but no chosen rolling hour covers this part of it"}
_UNGLAZED = "the formulae have no wind or long-wave terms, on which an unglazed collector's power depends"
_LOW_SUN = (
    "its light is modelled from the horizontal, which in so low a sun may be off by more than the field is short; "
    "wait for summer, or fit a pyranometer in the collectors' plane"
)

# Readings of an instant pick hours that only seem bright. At FHW and Condat that lowers the ratio by about so much for
# each hour of the logger's step, or by the second if the heat is a sum over it. Shorter steps do next to nothing.
SAMPLING, SAMPLING_BESIDE_SUMS, SAMPLING_FROM_SECONDS = 0.04, 0.11, 600


@dataclass(frozen=True)
class CheckedHours:
    """The hours that a formula used, by local day and end in epoch seconds, and those that each rule removed.

    `absorbed` is the estimate at no heat loss and `rate` is ṁ cp, by which the sensors' errors count.
    `removed` is in intervals. `sampling` is by how much readings of an instant may lower the ratio.
    """

    day: Packed
    end: Packed
    measured: Packed
    estimated: Packed
    absorbed: Packed
    rate: Packed
    removed: dict[str, DailySums]
    sampling: float = 0.0


_NONE = np.zeros(0)
_NO_HOURS = CheckedHours(_NONE, _NONE, _NONE, _NONE, _NONE, _NONE, {})
# Array -> formula -> its hours.
Hours = dict[str, dict[int, CheckedHours]]


def _unsuited(array: Array) -> dict[int, Needs]:
    """For each formula, the collector that it is meant for if the array has another."""
    if array.members:
        each = [_unsuited(part) for part in array.members.values()]
        return {n: max((needs[n] for needs in each), key=len) for n in each[0]}
    concentration = array.collector.concentration if array.collector else 1.0
    flat = concentration == 1 and not (array.collector and array.collector.kind == "concentrating")
    meant_for = {
        1: (flat, "that does not concentrate"),
        2: (concentration < CONCENTRATING, f"with a concentration below {CONCENTRATING:g}"),
        3: (concentration >= CONCENTRATING, f"with a concentration of {CONCENTRATING:g} or more"),
    }
    return {n: () if suits else (Need("collector", (text,)),) for n, (suits, text) in meant_for.items()}


class PowerCheckAnalysis(Analysis[None, Hours]):
    def missing(self, plant: Plant, array: Array) -> Mapping[str, Needs]:
        needs = Lacks(plant, array).expected
        return {f"power check, formula {n}": needs for n, other in _unsuited(array).items() if not other}

    def reduce(self, block: Block, fit: None) -> Hours:
        return {
            key: _check_hours(block, each)
            for key, each in block.arrays.items()
            if not Lacks(block.plant, each.array).expected
        }

    def summarise(self, record: Record, partials: Sequence[Hours], fit: None) -> None:
        for key, each in record.arrays.items():
            needs = Lacks(record.plant, each.array).expected
            lacking = {n: Unavailable.lacking(other or needs) for n, other in _unsuited(each.array).items()}
            blocks = {
                n: [block.get(key, {}).get(n, _NO_HOURS) for block in partials]
                for n, why in lacking.items()
                if not why
            }
            tables = {n: np.hstack([_table(block) for block in found]) for n, found in blocks.items()}
            (whole, decision), (_, recent) = (
                _judge(record, each, {n: table[:, chosen(table[0])] for n, table in tables.items()})
                for chosen in (record.within, record.is_recent)
            )
            checks = {
                f"formula_{n}": why or _check(n, whole[n], blocks[n], tables[n], record, each.array)
                for n, why in lacking.items()
            }
            each.results.add(PowerChecks(checks))
            each.results.add(Decided(decision, recent))


@dataclass(frozen=True)
class _Judged(Outcome):
    reason: str | None
    uncertainty_pct: float | None


def _table(hours: CheckedHours) -> Floats:
    columns = hours.day, hours.end, hours.measured, hours.estimated, hours.absorbed, hours.rate
    return np.array([*columns, np.full(len(hours.day), hours.sampling)], float)


def _sampling(table: Floats) -> float:
    return float(table[6].mean()) if table.size else 0.0


def _in_low_sun(errors: SensorErrors, table: Floats) -> float:
    """What a low sun adds to the error of the estimate, as a share of it."""
    return float(errors.in_low_sun(table[0]) @ table[4] / table[3].sum())


def _sampling_words(points: float) -> str:
    return (
        f"readings of an instant at this step may lower the ratio by {points:.3f}; log means, or if these are "
        "means, give the source's stamp"
    )


def _judge(
    record: Record, each: ArrayRecord, tables: Mapping[int, Floats]
) -> tuple[dict[int, _Judged], Decision]:
    factor, errors = each.array.power_check.safety_factor, SensorErrors(record.plant, each.array)
    outcomes = {n: power_check.verdict(table[2], table[3], factor) for n, table in tables.items()}
    reason = _why_withheld(record, each, outcomes)
    judged = {
        n: _Judged(**asdict(outcome), reason=reason, uncertainty_pct=_uncertainty(errors, tables[n]))
        for n, outcome in outcomes.items()
    }
    decision = decide(outcomes, beam_measured=not assumptions(record.plant, each.array).beam)
    if decision.formula is None:
        return {}, decision
    if reason:
        judged = {n: replace(one, status="withheld", passed=None) for n, one in judged.items()}
    for n, one in judged.items():
        if one.passed is False and (one.ratio or 0) + (points := _sampling(tables[n])) >= factor:
            judged[n] = replace(one, status="withheld", passed=None, reason=_sampling_words(points))
        elif one.passed is False and (one.ratio or 0) + _in_low_sun(errors, tables[n]) >= factor:
            judged[n] = replace(one, status="withheld", passed=None, reason=_LOW_SUN)
    one = judged[decision.formula]
    return judged, replace(
        decision, verdict=one.status, reason=one.reason, uncertainty_pct=one.uncertainty_pct
    )


def decide(checks: Mapping[int, Outcome | Unavailable], *, beam_measured: bool) -> Decision:
    """The most detailed formula that has enough hours decides, but one on measured irradiance comes first."""
    order = (3, 2, 1) if beam_measured else (1, 3, 2)
    ran = [(n, check) for n in order if isinstance(check := checks.get(n), Outcome)]
    if not ran:
        return Decision("unavailable")
    formula, check = min(ran, key=lambda pair: pair[1].passed is None)
    return Decision(check.status, formula, check.ratio, check.hours)


def _why_withheld(record: Record, each: ArrayRecord, outcomes: Mapping[int, Outcome]) -> str | None:
    """The formulae share their sensors, so a ratio that one of them cannot have withholds them all."""
    if doubts := record.doubts(each.key):
        named = dict.fromkeys(e.key or e.kind.replace("_", " ") for e in doubts)
        return f"a finding puts its inputs in doubt ({', '.join(named)}); settle that first"
    if each.array.collector and each.array.collector.kind == "unglazed":
        return _UNGLAZED
    for formula, outcome in outcomes.items():
        if outcome.passed is not None and outcome.ratio is not None and not 0 < outcome.ratio <= IMPOSSIBLE:
            return (
                f"formula {formula} gives a ratio of {outcome.ratio:.2f}, which this collector cannot have; "
                "check orientation, area, collector, pyranometer and heat measurement"
            )
    return None


def _uncertainty(errors: SensorErrors, table: Floats) -> float | None:
    if not table.size:
        return None
    measured, estimated, absorbed, rate = table[2:6].mean(axis=1).tolist()
    if measured <= 0:
        return None
    heat_pct = 100 * float(errors.heat(measured, rate)) / measured
    light_pct = errors.light_pct() + 100 * errors.mean_in_low_sun(table[0], table[4])
    return errors.ratio_pct(heat_pct, light_pct, absorbed=absorbed, expected=estimated)


def _samples(block: Block, each: ArrayBlock, part: ArrayBlock) -> power_check.Measurements:
    """The heat that `each` measures, with the light on a `part` of it, and that part's temperatures if it has any."""
    data, light = each.data, part.data
    pipes = light if "mean_temperature" in light.own else data
    coverage = data["heat_coverage"]
    if measures_plane(part.array):
        coverage = np.where(light["poa_modelled"] > 0, np.nan, coverage)
    if part.array.has_pyranometer:
        coverage = np.minimum(coverage, light["poa_coverage"])
    return power_check.Measurements(
        step=INTERVAL_SECONDS,
        heat=data["heat"],
        poa_global=light["poa_global"],
        poa_beam=light["poa_beam"],
        mean_temperature=pipes["mean_temperature"],
        slope=pipes["mean_temperature_slope"],
        ambient=data["ambient_temperature"],
        modifier=light["beam_modifier"],
        wind=data["wind_speed"] if "wind_speed" in block.plant.weather else 0.0,
        running=data["pump_on"],
        shaded=light["unshaded"] == 0,
        excluded=~data.unhindered,
        coverage=coverage,
    )


def _hours(block: Block, each: ArrayBlock, formula: int, *, rolling: bool = False) -> power_check.Hours:
    """A meter's estimate is the mean of its arrays', and an hour counts only if each of them meets every rule."""
    parts, checked = groups.members(each, block.arrays) or [each], []
    for part in parts:
        p = certificate(part.array)
        assert p
        checked.append(power_check.check_hours(formula, p, _samples(block, each, part), rolling=rolling))
    if len(checked) == 1:
        return checked[0]
    none = len(power_check.RULES)
    first = np.min([np.where(hours.used, none, hours.removed_by) for hours in checked], axis=0)
    estimated = groups.mean(parts, (hours.estimated for hours in checked))
    return power_check.Hours(checked[0].measured, estimated, np.where(first == none, -1, first))


def _check_hours(block: Block, each: ArrayBlock) -> dict[int, CheckedHours]:
    data, days, array, p = each.data, block.days, each.array, certificate(each.array)
    assert p
    end = block.time.astype("datetime64[s]").astype(int) + 3600
    lossless, rate = replace(p, a1=0.0, a2=0.0, a5=0.0, a8=0.0), capacity_rate(data)
    found, step = {}, light_step(block, each)
    step *= (step >= SAMPLING_FROM_SECONDS) * block.is_sampled(each.key, *LIGHT)
    by_instants = (SAMPLING_BESIDE_SUMS if array.energy_sensors else SAMPLING) * step / 3600
    for formula in (n for n, other in _unsuited(array).items() if not other):
        hours = _hours(block, each, formula)
        # What became of each interval: the rule that removed its clock hour, or −1.
        fate = np.repeat(hours.removed_by, PER_HOUR)[: data.size]
        starts, picked = np.flatnonzero(hours.used) * PER_HOUR, np.flatnonzero(hours.used)
        if array.power_check.method == "rolling_hours":
            hours = _hours(block, each, formula, rolling=True)
            starts = picked = steadiest_hours(data["heat"], hours.used & _within_day(days), INTERVAL_SECONDS)
            fate[fate < 0] = len(power_check.RULES)
        inside = starts[:, None] + np.arange(PER_HOUR)
        fate[inside] = -1
        removed = {
            rule: DailySums.of(days, days.count(fate == code)) for code, rule in enumerate(_rules(array))
        }
        light = {name: data[name][inside].mean(axis=1) for name in ("poa_global", "poa_beam")}
        modifier = data["beam_modifier"][inside].mean(axis=1)
        absorbed = power_check.estimated_power(
            formula, lossless, **light, modifier=modifier, difference=0, slope=0
        )
        means = (hours.measured[picked], hours.estimated[picked], absorbed, rate[inside].mean(axis=1))
        columns = (days.numbers[days.index[starts]], end[starts], *(mean.round(2) for mean in means))
        dates, ends, measured, estimated, gains, rates = (column.astype(float) for column in columns)
        sampling = float(by_instants[starts].mean()) if len(starts) else 0.0
        found[formula] = CheckedHours(dates, ends, measured, estimated, gains, rates, removed, sampling)
    return found


def _within_day(days: Days) -> Mask:
    """The intervals from which an hour ends by local midnight, where a block may be cut."""
    return np.arange(days.index.size) + PER_HOUR <= days.spread(np.cumsum(days.counts))


def _rules(array: Array) -> dict[str, str]:
    return power_check.RULES | (_OVERLAP if array.power_check.method == "rolling_hours" else {})


def _check(
    formula: int, judged: _Judged, blocks: Sequence[CheckedHours], table: Floats, record: Record, array: Array
) -> PowerCheck:
    _, end, measured, estimated = table[:4, record.within(table[0])]
    rules, assumed = _rules(array), assumptions(record.plant, array)
    intervals = [record.joined(b.removed.get(rule, DailySums()) for b in blocks).sum() for rule in rules]
    # Rounded as running sums, so that the whole hours add up.
    hours = np.diff(np.round(np.cumsum([0, *intervals]) / PER_HOUR)).astype(int)
    removed = dict(zip(rules, hours.tolist(), strict=True))
    notes = [assumed.plane, assumed.shade, assumed.capacity, assumed.modifier, assumed.beam * (formula != 1)]
    notes.append(assumed.wind and "Wind is not measured, so its limit was not applied.")
    if (points := _sampling(table[:, record.within(table[0])])) and not judged.reason:
        notes.append(sentence(_sampling_words(points)))
    return PowerCheck(
        **asdict(judged),
        safety_factors=array.power_check.model_dump(exclude={"method"}),
        parameters={name: getattr(certificate(array), name) for name in _PARAMETERS[formula]},
        total_hours=len(end) + sum(removed.values()),
        removed=removed,
        rules=rules,
        used=UsedHours(tuple(utc_stamps(1000 * end)), tuple(measured.tolist()), tuple(estimated.tolist())),
        notes=tuple(filter(None, notes)),
        method=array.power_check.method,
    )
