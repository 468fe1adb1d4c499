"""The condition as a result, with its sentences for the first screen."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from sunledger.catalog import wording
from sunledger.catalog.zones import day_number, numbered_date
from sunledger.monitoring.condition import changes
from sunledger.monitoring.condition.changes import (
    LEAST_DAYS,
    RECENT,
    SLIDE_DAYS,
    USUAL,
    WEEK,
    Loss,
    SunnyDays,
)
from sunledger.monitoring.condition.cleaning import YEAR, advise, coming_heat, unseen
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.results.condition import CleaningAdvice, Condition, Slide, Step
from sunledger.results.unavailable import Unavailable

# A smaller fall is within what the seasons do to the model.
NOTABLE_SLIDE = 0.03
# Sunny days further from a washing say nothing of it.
WASHING_DAYS = 21
# A loss with less than this share of its size left has crept back. A season may hide it for so many days.
CREPT_BACK, HIDDEN_DAYS = 0.5, 180
# The first screen says so if only a larger share of the heat would be flagged.
COARSE_LOSS = 0.05


def report(record: Record, each: ArrayRecord, spans: Sequence[SunnyDays]) -> Condition | Unavailable:
    """`spans` are the sunny days up to the end of the results, parted where a sensor was swapped."""
    if not spans or len(now := spans[-1]) < LEAST_DAYS:
        since = " since a sensor was swapped" if len(spans) > 1 else ""
        return Unavailable(f"it takes {LEAST_DAYS} sunny days with the pump running{since}")
    day, factor = np.concatenate([s.day for s in spans]), np.concatenate([s.factor for s in spans])
    if not (shown := record.within(day)).any():
        return Unavailable("the period has no sunny day with the pump running")
    end = day_number(record.end)
    logged = (day_number(c.date) for c in record.plant.logbook.cleaning if c.concerns(each.key))
    washings = sorted({washed for washed in logged if record.day[0] <= washed <= end})
    steps = _steps(spans, washings)
    year = now[int(np.searchsorted(now.day, now.day[-1] - YEAR, "right")) :]
    slide, level = _slide(year), float(np.median(now.factor[-RECENT:]))
    unmended = _unmended(now)
    lasting = unmended if unmended and unmended.stop == len(now) else None
    normal = lasting.normal - float(lasting.season[-1]) if lasting else level
    if lasting and normal - level <= max(lasting.margin, CREPT_BACK * lasting.size):
        lasting = None
    best = changes.earlier_median(year.factor, SLIDE_DAYS, own=True)[min(SLIDE_DAYS, len(year)) - 1 :].max()
    # A few days may be off by chance, so the higher of two levels counts, unless a loss is proven.
    present = level if lasting else max(level, float(np.median(now.factor[-USUAL:])))
    if slide and slide.change_pct <= -100 * NOTABLE_SLIDE and present > best * (1 - NOTABLE_SLIDE):
        slide = None  # it has just been made good
    clean = _washed_level(year, washings) or float(best)
    if lasting and not (washings and washings[-1] > now.day[lasting.first]):
        clean = max(clean, normal)
    cleaning = _cleaning(record, each, now, max(clean - present, 0.0), steps, washings)
    sliding = slide is not None and slide.change_pct <= -100 * NOTABLE_SLIDE
    if lasting:
        message = (
            f"Since {wording.day(numbered_date(now.day[lasting.first]))} the field has turned "
            f"{100 * (1 - level / normal):.0f} % less of the light into heat than before, after a sudden drop."
        )
    elif unmended:
        message = (
            f"On {wording.day(numbered_date(now.day[unmended.first]))} the share of the light that the field turns "
            f"into heat dropped suddenly by {100 * unmended.size / unmended.normal:.0f} %. It has crept back with "
            "no step that shows a repair, so the data cannot tell whether the fault is gone or the season hides it."
        )
    elif slide and sliding:
        message = (
            f"From {wording.month(slide.start)} to {wording.month(slide.end)} the share of the light that the "
            f"field turns into heat slid by {-slide.change_pct:.0f} % in like conditions, which may be dirt, "
            "the season or a sensor."
        )
    else:
        message = (
            f"Up to {wording.day(numbered_date(now.day[-1]))}, its last sunny day, the field's condition is within "
            f"{max(np.ceil(100 * (1 - present / best)), 1):.0f} % of its best weeks in the 12 months before."
        )
    threshold = max(
        float(now.least_drop[-1] + np.median(now.blur[-WEEK:])), float(np.median(now.doubt[-WEEK:]))
    )
    if not unmended:
        message += _caution(now, threshold)
    advice = cleaning if isinstance(cleaning, CleaningAdvice) else None
    return Condition(
        message=f"{message} {advice.message}" if advice else message,
        notable=bool(unmended or sliding or (advice and advice.payback_days)),
        factor=level,
        dates=tuple(day[shown].astype("datetime64[D]").tolist()),
        measured=tuple(factor[shown].round(4).tolist()),
        tracked=tuple(
            each.daily["tracked_factor"][np.searchsorted(record.day, day[shown])].round(4).tolist()
        ),
        steps=tuple(step for step in steps if step.date >= record.start),
        slide=slide,
        cleaning=cleaning,
        alarm_threshold_pct=100 * threshold,
    )


def _cleaning(
    record: Record,
    each: ArrayRecord,
    days: SunnyDays,
    lost: float,
    steps: Sequence[Step],
    washings: Sequence[int],
) -> CleaningAdvice | Unavailable:
    so_far, plant = record.day <= day_number(record.end), record.plant
    last, area = int(record.day[so_far][-1]), float(each.area[so_far][-1])
    coming = partial(coming_heat, each.daily["optical_heat_kwh_m2"][so_far], last, plant.latitude)
    return advise(plant.economics, area, coming, lost, steps, unseen(days.day, washings, last))


def _washed_level(days: SunnyDays, washings: Sequence[int]) -> float | None:
    """What the last washing left undone is no dirt, so only the best level since can be won back."""
    if not washings:
        return None
    at = int(np.searchsorted(days.day, washings[-1]))
    if at == len(days) or days.day[at] - washings[-1] > WASHING_DAYS:
        return None
    since = changes.earlier_median(days.factor[at:], SLIDE_DAYS, own=True)[SLIDE_DAYS - 1 :]
    return float(since.max(initial=days.after[at]))


def _unmended(days: SunnyDays) -> Loss | None:
    """The last loss, if no step has made it good."""
    if not (losses := changes.sudden_losses(days)):
        return None
    last = losses[-1]
    lasts = last.stop == len(days) or (last.faded and days.day[-1] - days.day[last.stop] < HIDDEN_DAYS)
    return last if lasts else None


def _caution(days: SunnyDays, threshold: float) -> str:
    """What the record is too short or too noisy to tell."""
    if len(days) > LEAST_DAYS and (short := days.normal[-1] - days.factor[-1]) > days.threshold[-1]:
        return (
            f" The last sunny day was {100 * short / days.normal[-1]:.0f} % below those before it: one day "
            "cannot tell a sudden loss from chance."
        )
    if (of_heat := threshold / float(np.median(days.heat_share[-WEEK:]))) > COARSE_LOSS:
        return (
            f" Its days scatter so much that a sudden loss of heat under {100 * of_heat:.0f} % may go unseen."
        )
    if len(days) < 2 * WEEK:
        return f" With only {len(days)} sunny days so far, a small loss may go unseen."
    return ""


def _slide(days: SunnyDays) -> Slide | None:
    if (found := changes.slide(days)) is None or found[2] >= 0:
        return None
    best, last, change = found
    return Slide(numbered_date(days.day[best]), numbered_date(days.day[last]), 100 * change)


def _steps(spans: Sequence[SunnyDays], washings: Sequence[int]) -> list[Step]:
    """A rise at a logged washing is that washing."""
    steps, measured = [], {}
    for days in spans:
        found = changes.steps(days)
        for washed in washings:
            at = int(np.searchsorted(days.day, washed))
            if 0 < at < len(days) and np.abs(days.day[at - 1 : at + 1] - washed).max() <= WASHING_DAYS:
                measured[washed] = 100 * float(days.after[at] / days.before[at] - 1)
                found = {k: change for k, change in found.items() if change < 0 or abs(k - at) >= RECENT}
        steps += [
            Step(
                "rise" if change > 0 else "drop",
                numbered_date(days.day[at - 1]),
                numbered_date(days.day[at]),
                100 * change,
            )
            for at, change in found.items()
        ]
    steps += [
        Step("washing", numbered_date(washed - 1), numbered_date(washed), measured.get(washed))
        for washed in washings
    ]
    return sorted(steps, key=lambda step: step.date)
