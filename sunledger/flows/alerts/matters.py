"""What is open at a plant, grouped into matters, and which of them cannot wait."""

import json
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from sunledger.catalog import wording
from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.variables.names import plain_name
from sunledger.flows.alerts.message import Part, shortened
from sunledger.flows.alerts.standing import Standing
from sunledger.flows.keys import key_of
from sunledger.results.findings import Finding
from sunledger.storage.manifest import VERSION_DIGITS

FAILURE, SKIPPED, SILENCE, AHEAD = "failure", "skipped", "silence", "ahead"
_OVER = {
    FAILURE: "the run works again",
    SKIPPED: "nothing is left out of the run any more",
    SILENCE: "data arrives again",
    AHEAD: "no readings are from the future any more",
}
BLIND_HOURS = 24
# A loss at the limit of what can be told comes and goes as new days move the fits.
RETRACT_AFTER = timedelta(14)
# No zone's clock, and no interval that is still open, is further ahead.
_MOST_AHEAD = timedelta(2)
_HEAT_SENSORS = (
    "inlet_temperature",
    "outlet_temperature",
    "volume_flow",
    "mass_flow",
    "power",
    "heat_counter",
)
ALWAYS = ("1970-01-01T00:00:00+00:00", "9999-01-01T00:00:00+00:00")
_LONGEST_FAILURE, _LONGEST_BRIEF, _FILES_NAMED, _KINDS_NAMED = 500, 100, 3, 3

# A topic, a start and an end. Two are the same news if they share the topic and overlap: an episode may grow.
Notice = tuple[str, str, str]


@dataclass(frozen=True)
class Matter:
    """One paragraph of a message. `key` stays the same for as long as the matter lasts.

    An `urgent` one is sent at once. One with a `clock` is followed: it is brought up again as that clock moves
    on, and its end is told. A finding's clock is the last reading, since only new data shows that it lasts.
    """

    key: str
    title: str
    part: Part
    notices: tuple[Notice, ...]
    urgent: bool = True
    clock: datetime | None = None


def notice(finding: Finding) -> Notice:
    return json.dumps([finding.kind, finding.array, finding.sensor]), finding.start, finding.end


def matter_key(finding: Finding) -> str:
    return json.dumps([finding.array, finding.line or finding.kind])


def failures(errors: Sequence[str], skipped: Sequence[str], now: datetime) -> Iterator[Matter]:
    """`errors` stopped the work, and `skipped` files, folders or settings were left out of it."""
    for name, title, texts in (
        (FAILURE, "The run failed", errors),
        (SKIPPED, "Left out of the run", skipped),
    ):
        if texts := list(dict.fromkeys(texts)):
            lines = [shortened(text, _LONGEST_FAILURE) for text in texts[:_FILES_NAMED]]
            lines += [f"And {len(texts) - len(lines)} more."] * (len(texts) > len(lines))
            text = f"{title}: " + "\n".join(lines)
            notices = tuple((f"{FAILURE} {key_of(each)}", *ALWAYS) for each in texts)
            yield Matter(name, title, Part(text, shortened(text, _LONGEST_BRIEF)), notices, clock=now)


def silence(standing: Standing, now: datetime, no_data_days: float) -> Iterator[Matter]:
    last = standing.last_data
    if last and now - last >= timedelta(no_data_days):
        title = f"No data for {wording.count((now - last).days, 'day')}"
        text = f"{title}, since {wording.day(last.date())}. Check the logger and its upload."
        # The gap that this becomes when data returns is the same news.
        gap = (json.dumps(["data_gap", None, None]), last.isoformat(), now.isoformat())
        yield Matter(SILENCE, title, Part(text, f"{title}."), (gap,), clock=now)


def ahead(plant: str, standing: Standing, now: datetime) -> Iterator[Matter]:
    """Readings from the future would hide a silent logger, and make each fault seem long past."""
    if standing.last_data and standing.last_file and standing.last_data - now > _MOST_AHEAD:
        title, file = "Readings from the future", standing.last_file
        command = shlex.join(["sunledger", "store", "forget", plant, file.sha256[:VERSION_DIGITS]])
        # Forgetting a file takes its good rows too, and those that are still to be added to it.
        mixed = file.start is not None and datetime.fromisoformat(file.start) - now <= _MOST_AHEAD
        first = "delete those rows from the file, wait for the next run, " * mixed
        text = (
            f"{title}: {file.path} reaches to {wording.day(standing.last_day)}. Until that is mended, the verdict "
            f"is off, and a logger that stops is not noticed. Set the logger's clock, {first}and run `{command}`."
        )
        yield Matter(AHEAD, title, Part(text, f"{title}."), ((f"{FAILURE} {AHEAD}", *ALWAYS),), clock=now)


def open_findings(standing: Standing, no_data_days: float) -> list[Matter]:
    """What withholds the verdict comes first, as in its advice, and then what has lost the most."""
    groups: dict[str, list[Finding]] = {}
    for finding in standing.findings:
        if finding.open:
            groups.setdefault(matter_key(finding), []).append(finding)

    def urgent(group: Sequence[Finding]) -> bool:
        return any(_is_urgent(finding, no_data_days) for finding in group)

    ranked = sorted(
        groups.values(),
        key=lambda group: (KINDS[group[0].kind].withholds, standing.lost_kwh(group), urgent(group)),
        reverse=True,
    )
    return [_matter(standing, group, urgent(group)) for group in ranked]


def _is_urgent(finding: Finding, no_data_days: float) -> bool:
    """It loses heat that a repair would save, or keeps the heat from being known or judged."""
    kind = KINDS[finding.kind]
    if finding.calls_for_action or kind.withholds or finding.kind in ("dead_meter", "cooling_in_sun"):
        return True
    if finding.sensor is None or finding.cause == "overdue":
        return kind.continuous and finding.hours >= 24 * no_data_days
    return kind.primary and finding.sensor in _HEAT_SENSORS and finding.hours >= BLIND_HOURS


def _matter(standing: Standing, group: Sequence[Finding], urgent: bool) -> Matter:
    chief = max(group, key=lambda finding: (finding.lost_kwh or 0, finding.hours))
    sensors = dict.fromkeys(plain_name(finding.sensor) for finding in group if finding.sensor)
    title = chief.name + (f" ({', '.join(sensors)})" if sensors else "") + standing.place(chief.array)
    brief = f"{title}, since {wording.day(min(finding.start for finding in group))}"
    if lost := standing.lost_kwh(group):
        brief += f": {standing.cost(lost, chief.array)} lost"
    sentences = [f"{brief}."]
    advice = standing.advice_on(chief)
    if advice and advice.episodes > len(group) and advice.lost_kwh > lost:
        total = standing.cost(advice.lost_kwh, chief.array)
        sentences.append(f"With earlier episodes, {total} in the last 365 days.")
    sentences += dict.fromkeys(finding.remedy for finding in group if finding is chief or finding.key)
    part = Part(" ".join(sentences), f"{brief}.")
    clock = standing.last_data if urgent else None
    return Matter(matter_key(chief), title, part, tuple(map(notice, group)), urgent, clock)


def ending(
    standing: Standing, key: str, title: str, since: datetime, missing: datetime | None
) -> Part | None:
    """The all-clear for a matter that began at `since` and is `missing` now. None while it may only be pausing."""
    if key in (FAILURE, SKIPPED) or (key in _OVER and standing.last_data):
        return Part(f"Over: {_OVER[key]}.")
    if standing.last_data is None:
        return None
    episodes = [f for f in standing.findings if matter_key(f) == key]
    last = max(episodes, key=lambda finding: datetime.fromisoformat(finding.end), default=None)
    if last is None or (end := datetime.fromisoformat(last.end)) < since:
        if (line := json.loads(key)[1]) == "data_gap":
            return Part(f"Over: {title}.")
        wavers = line in (*CAUSES, "low_yield")
        if wavers and standing.last_data - (missing or standing.last_data) < RETRACT_AFTER:
            return None
        return Part(f"No longer found: {title}.")
    kind = KINDS[last.kind]
    quiet = timedelta(0 if kind.continuous or kind.withholds else kind.quiet_days)
    if last.open or last.pausing or standing.last_data - end < quiet:
        return None
    text = f"Over: {title}, {wording.days(last.start, (end - timedelta(seconds=1)).date())}."
    lost = standing.lost_kwh([last])
    return Part(f"{text} It cost {standing.cost(lost, last.array)}." if lost else text, f"Over: {title}.")


def history(standing: Standing, closed: Sequence[Finding], noun: str) -> Part:
    """Any number of findings that have ended, in one line."""
    groups: dict[str, list[Finding]] = {}
    for finding in closed:
        groups.setdefault(finding.name.lower(), []).append(finding)
    ranked = sorted(groups.items(), key=lambda item: (standing.lost_kwh(item[1]), len(item[1])), reverse=True)
    named = []
    for title, group in ranked[:_KINDS_NAMED]:
        lost = standing.lost_kwh(group)
        named.append(
            f"{title} ({len(group)}×" + (f", {standing.cost(lost, group[0].array)})" if lost else ")")
        )
    if others := sum(len(group) for _, group in ranked[_KINDS_NAMED:]):
        named.append(f"{others} more")
    brief = f"{wording.count(len(closed), noun)} ended"
    return Part(f"{brief}: {'; '.join(named)}.", f"{brief}.")
