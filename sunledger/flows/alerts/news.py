"""What one recipient is to hear of one plant now, and the messages that say it.

A new recipient's first message does not wait. For a finding, reminders count days of new data, so a silent logger
brings neither a reminder nor an all-clear.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import quote

from sunledger.catalog import wording
from sunledger.catalog.settings import Notifications
from sunledger.flows.alerts import matters
from sunledger.flows.alerts.matters import AHEAD, FAILURE, SILENCE, SKIPPED, Matter, Notice
from sunledger.flows.alerts.memory import Followed, Heard
from sunledger.flows.alerts.message import Message, Part
from sunledger.flows.alerts.periods import Report
from sunledger.flows.alerts.standing import Standing

# Lesser news that no weekly mail has taken along by then goes on its own.
LONGEST_WAIT = timedelta(8)
# A verdict that hovers about "act" is news again only after so long without it.
VERDICT_PAUSE = timedelta(30)
# Daily runs and uploads do not keep to the minute.
_SLACK = timedelta(hours=6)
_MATTERS_SHOWN = 6


@dataclass(frozen=True)
class Situation:
    """A plant after a run. `matters` are in the order in which they are told."""

    plant: str
    standing: Standing
    matters: tuple[Matter, ...]
    now: datetime

    @property
    def is_blind(self) -> bool:
        """Whether the verdict may be out of date."""
        return any(matter.key in (FAILURE, SILENCE, AHEAD) for matter in self.matters)

    @property
    def verdict_notices(self) -> list[Notice]:
        last = self.standing.last_data
        acting = [key for key, verdict in self.standing.verdicts.items() if verdict.status == "act"]
        return [
            (f"act {key}", last.isoformat(), (last + VERDICT_PAUSE).isoformat()) for key in acting if last
        ]


@dataclass(frozen=True)
class News:
    """Sent if it has a `subject`; `after` is what the recipient has heard then."""

    situation: Situation
    after: Heard
    subject: str | None = None
    parts: tuple[Part, ...] = ()
    reports: tuple[Report, ...] = ()


def news_for(situation: Situation, heard: Heard, settings: Notifications) -> News:
    standing, now = situation.standing, situation.now
    first = heard.followed is None and not heard.told
    followed = _adopted(situation, heard) if heard.followed is None else heard.followed
    if heard.followed is None and heard.told:
        heard = _upgraded(situation, heard)

    urgent = [matter for matter in situation.matters if matter.urgent]
    fresh = [m for m in urgent if not heard.knows_all(m.notices) or (m.clock and m.key not in followed)]
    lasting = [
        m
        for m in urgent
        if m.clock and m.key in followed and settings.remind_days
        if m.clock - followed[m.key].told >= timedelta(settings.remind_days) - _SLACK
    ]
    present = {matter.key for matter in situation.matters}
    if FAILURE in present:  # a run that failed cannot tell whether these are over
        present |= {SILENCE, SKIPPED}
    followed = {
        key: replace(each, missing=None if key in present else each.missing or standing.last_data)
        for key, each in followed.items()
    }
    over = {
        key: part
        for key, each in followed.items()
        if key not in present
        and (part := matters.ending(standing, key, each.title, each.began, each.missing))
    }
    untold = [finding for finding in standing.findings if not heard.knows(matters.notice(finding))]
    impatient = first or settings.at_once == "all" or (heard.waiting and now - heard.waiting >= LONGEST_WAIT)

    subject = None
    if fresh:
        subject = fresh[0].title
    elif over:
        ended = next(iter(over.values()))
        subject = (ended.brief or ended.text).removesuffix(".")
    elif lasting:
        subject = f"Still open: {lasting[0].title}"
    elif heard.owed or not heard.knows_all(situation.verdict_notices) or (untold and impatient):
        subject = ""
    if subject is None:
        waiting = (heard.waiting or now) if untold else None
        return News(situation, Heard(_told(situation, heard, all_of_it=False), followed, waiting))

    parts = [*over.values(), *_open(situation, fresh), *standing.other_advice()]
    if closed := [finding for finding in untold if not finding.open]:
        parts.append(matters.history(standing, closed, "earlier finding" if first else "other finding"))
    still = {key: each for key, each in followed.items() if key not in over} | _following(urgent, followed)
    reported = tuple(report_notice(report) for report in heard.owed)
    after = Heard((*_told(situation, heard, all_of_it=True), *reported), still)
    return News(situation, after, subject, tuple(parts), heard.owed)


def undelivered(heard: Heard, now: datetime, arrived: int = 0) -> Heard:
    """What was worth a message does not wait for the weekly mail, even if it is over by the next run.

    So many of the reports that were owed have `arrived` before a message failed.
    """
    told = (*heard.told, *map(report_notice, heard.owed[:arrived]))
    waiting = min(heard.waiting or now, now - LONGEST_WAIT)
    return replace(heard, told=told, owed=heard.owed[arrived:], waiting=waiting)


def report_notice(report: Report) -> Notice:
    return (f"report {report.label}", *matters.ALWAYS)


def _upgraded(situation: Situation, heard: Heard) -> Heard:
    """The verdict is no news after an upgrade, nor is the time already told of, however it is now diagnosed."""
    ends = [datetime.fromisoformat(end) for _, start, end in heard.told if (start, end) != matters.ALWAYS]
    past = [
        matters.notice(finding)
        for finding in situation.standing.findings
        if not finding.open and any(datetime.fromisoformat(finding.start) <= end for end in ends)
    ]
    return replace(heard, told=(*heard.told, *past, *situation.verdict_notices))


def _adopted(situation: Situation, heard: Heard) -> dict[str, Followed]:
    """What an earlier release has told is followed from now on, and not told again."""
    return _following([m for m in situation.matters if heard.knows_all(m.notices)], {})


def _following(told: Sequence[Matter], before: dict[str, Followed]) -> dict[str, Followed]:
    def began(matter: Matter) -> datetime:
        starts = (datetime.fromisoformat(start) for _, start, _ in matter.notices)
        return before[matter.key].began if matter.key in before else min(starts)

    return {m.key: Followed(m.title, began(m), m.clock) for m in told if m.clock}


def _told(situation: Situation, heard: Heard, *, all_of_it: bool) -> tuple[Notice, ...]:
    """With each episode as far as it has grown. A failure is news again once a whole run has been without it."""
    present = [notice for matter in situation.matters for notice in matter.notices]
    present += [*map(matters.notice, situation.standing.findings), *situation.verdict_notices]
    told = [notice for notice in present if all_of_it or heard.knows(notice)]
    renewed = Heard(tuple(told))
    cut_short = any(matter.key == FAILURE for matter in situation.matters)
    kept = [n for n in heard.told if (cut_short or not n[0].startswith(FAILURE)) and not renewed.knows(n)]
    return tuple(sorted({*kept, *told}))


def _open(situation: Situation, fresh: Sequence[Matter]) -> list[Part]:
    """The first few, and all that is new and urgent."""
    shown = [m for at, m in enumerate(situation.matters) if at < _MATTERS_SHOWN or m in fresh]
    parts = [matter.part for matter in shown]
    if rest := [matter.title for matter in situation.matters if matter not in shown]:
        more = f"{len(rest)} more open"
        parts.append(Part(f"{more}: {'; '.join(rest[:_MATTERS_SHOWN])}.", f"{more}."))
    return parts


def messages(news: News, site: str, reports: Path) -> list[Message]:
    """One of news, or one for each report, of which the last takes the news along. `site` is the reports' URL."""
    situation, standing = news.situation, news.situation.standing
    if not news.reports:
        page = f"{quote(situation.plant)}/" if standing.last_data else ""
        return [Message(_title(news), standing.lead(), news.parts, f"{site}{page}index.html")]
    told = {matter.key for matter in situation.matters}
    made = [
        Message(
            f"{standing.label}: report for {report.label}",
            report.lead,
            (*report.parts, *(part for key, part in report.left_open if key not in told)),
            site + quote(report.pdf),
            reports / report.pdf,
        )
        for report in news.reports
    ]
    last, verdict = made[-1], standing.verdict
    title = f"{last.title}. {news.subject}" if news.subject else last.title
    parts = [*news.parts, *last.parts] if news.subject else [*last.parts, *news.parts]
    if verdict:
        year = f"{wording.days(verdict.start, verdict.end)}: {verdict.headline}."
        parts.append(Part(" ".join([year, *verdict.chief_reasons]), year))
    return [*made[:-1], replace(last, title=title, parts=tuple(parts))]


def _title(news: News) -> str:
    """A verdict on old data does not head the news that there is no new."""
    situation = news.situation
    if news.subject and (situation.is_blind or not situation.standing.verdict):
        return f"{situation.standing.label}: {news.subject}"
    return ". ".join(filter(None, [situation.standing.heading, news.subject]))


def digest(all_news: Sequence[News], site: str) -> Message:
    """One paragraph for each plant, the worst first."""
    parts = []
    for news in sorted(all_news, key=lambda news: news.situation.standing.rank):
        (message,) = messages(replace(news, reports=()), site, Path())
        summed = [part for report in news.reports for part in (report.lead, *report.parts)]
        lines = [part.brief or part.text for part in summed or [message.lead]]
        if news.situation.is_blind and not summed:
            lines = [f"{news.situation.standing.label}:"]
        chief = [*(m.part for m in news.situation.matters if m.title == news.subject), *news.parts][:1]
        lines += [part.text if part in chief else part.brief or part.text for part in news.parts]
        parts.append(Part("\n".join([*lines, message.link]), f"{message.title}."))
    plants = [news.situation.standing for news in all_news if news.situation.plant]
    acting = sum(bool(each.verdict and each.verdict.status == "act") for each in plants)
    labels = sorted({report.label for news in all_news for report in news.reports})
    what = f"report for {labels[-1]} on" if labels else "news of"
    title = f"Fleet: {what} {wording.count(len(plants), 'plant')}"
    title += f", {acting} in need of action" if acting else ""
    if not plants:
        title = parts[0].brief.removesuffix(".")
    return Message(title, Part(f"{title}."), tuple(parts), f"{site}index.html")
