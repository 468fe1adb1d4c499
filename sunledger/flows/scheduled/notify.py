"""Who hears of which plant. Recipients are served side by side, so that none waits for another."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import takewhile
from pathlib import Path

from sunledger.catalog.period import Period
from sunledger.catalog.wording import count
from sunledger.errors import ConfigError, PassingError, StoreError, SunledgerError
from sunledger.flows.alerts import matters
from sunledger.flows.alerts.memory import FOLDER, Memory
from sunledger.flows.alerts.news import (
    News,
    Situation,
    digest,
    messages,
    news_for,
    report_notice,
    undelivered,
)
from sunledger.flows.alerts.periods import Report
from sunledger.flows.alerts.recipients import Recipient
from sunledger.flows.alerts.standing import Standing
from sunledger.flows.context import Context
from sunledger.flows.outcome import Outcome
from sunledger.results.summary import Summary
from sunledger.storage.folder import LocalFolder
from sunledger.storage.lock import writer_lock

# How `serve` tells its runs where it serves the reports.
SERVED_AT = "SUNLEDGER_SERVED_AT"
# In the place of a plant's id, for what concerns them all.
WORKSPACE = ""
_READING = ("ingest", "analyse", "sources")


class Notifier:
    def __init__(self, context: Context) -> None:
        self._context, self._settings = context, context.settings.notifications
        # Each with the plants that it hears of; None for all.
        self._recipients: dict[str, tuple[Recipient, set[str] | None]] = {}
        lists = {f"plants.{plant}": (urls, {plant}) for plant, urls in self._settings.plants.items()}
        for key, (urls, plants) in ({"urls": (self._settings.urls, None)} | lists).items():
            for number, url in enumerate(urls, 1):
                recipient = Recipient(url, f"notifications.{key}: number {number}")
                if not recipient.valid:
                    raise ConfigError(
                        f"{context.root / 'sunledger.toml'}: {recipient.place} is not an Apprise URL. "
                        'Write it like "mailto://user:password@example.org" or "json://localhost:9000/hook".'
                    )
                _, known = self._recipients.setdefault(url, (recipient, plants and set(plants)))
                if known and plants:
                    known |= plants
        site = self._settings.reports_url or os.environ.get(SERVED_AT) or context.reports.as_uri()
        self._site = site.removesuffix("index.html").rstrip("/") + "/"

    def reaches(self, plant: str) -> bool:
        return any(_hears(plants, plant) for _, plants in self._recipients.values())

    def tell(
        self,
        plants: Sequence[str],
        outcomes: Sequence[Outcome],
        reports: Mapping[str, Sequence[Report]] | None = None,
        now: datetime | None = None,
    ) -> list[Outcome]:
        """Send what is due on these plants after a run with these `outcomes`. Returns an outcome for each."""
        plants, now = [plant for plant in plants if self.reaches(plant)], now or datetime.now(UTC)
        if not plants:
            return []
        situations = [self._situation(plant, outcomes, now) for plant in plants]
        with self._memory() as memory, ThreadPoolExecutor(len(self._recipients)) as threads:
            served = {
                recipient.place: threads.submit(
                    self._serve, recipient, own, situations, reports or {}, memory
                )
                for recipient, own in self._recipients.values()
            }
            delivered = {place: future.result() for place, future in served.items()}
        results = []
        for plant in plants:
            sent = sum(each.get(plant, False) for each in delivered.values())
            unreached = tuple(
                f"{place} could not be reached. Check the address; the next run tries again."
                for place, each in delivered.items()
                if each.get(plant) is False
            )
            done = f"sent {count(sent, 'message')}" if sent else ""
            results.append(Outcome(plant, "notify", done, failures=unreached))
        return results

    def news(self, plant: str, outcomes: Sequence[Outcome]) -> Outcome:
        """`tell` for one plant. Raises if a recipient is not reached."""
        return _reached(plant, self.tell([plant], outcomes))

    def report(self, plant: str, period: Period, pdf: Path) -> None:
        """Send one plant's report. Raises if a recipient is not reached."""
        from sunledger.flows.alerts.period_task import sum_up

        job = self._context.job(plant)
        path = Path(os.path.relpath(pdf, self._context.reports)).as_posix()
        report = job.store.consistently(lambda manifest: sum_up(job, manifest, period, path))
        _reached(plant, self.tell([plant], [], {plant: [report]}))

    def _serve(
        self,
        recipient: Recipient,
        own: set[str] | None,
        situations: Sequence[Situation],
        reports: Mapping[str, Sequence[Report]],
        memory: Memory,
    ) -> dict[str, bool]:
        """For each plant with something to tell, whether it was delivered."""
        due: list[News] = []
        for situation in (each for each in situations if _hears(own, each.plant)):
            plant = situation.plant
            heard = memory.recall(plant, recipient.key)
            for report in [each for each in reports.get(plant, ()) if not heard.knows(report_notice(each))]:
                # Of the weeks or months that a recipient has missed, it gets the last.
                others = (each for each in heard.owed if ("W" in each.label) != ("W" in report.label))
                heard = replace(heard, owed=(*others, report))
                memory.keep(plant, recipient.key, heard)
            news = news_for(situation, heard, self._settings)
            if news.subject is None:
                memory.keep(plant, recipient.key, news.after)
            else:
                due.append(news)
        due.sort(key=lambda news: news.situation.standing.rank)
        as_one = self._settings.digest and own is None
        delivered = {}
        for batch in [due] if as_one and due else [[news] for news in due]:
            letters = (
                [digest(batch, self._site)]
                if as_one
                else messages(batch[0], self._site, self._context.reports)
            )
            arrived = len(list(takewhile(recipient.send, letters)))
            for news in batch:
                plant, now = news.situation.plant, news.situation.now
                sent = delivered[plant] = arrived == len(letters)
                after = news.after if sent else undelivered(memory.recall(plant, recipient.key), now, arrived)
                memory.keep(plant, recipient.key, after)
        return delivered

    def _situation(self, plant: str, outcomes: Sequence[Outcome], now: datetime) -> Situation:
        own, short = [outcome for outcome in outcomes if outcome.plant == plant], self._context.short
        errors = [short(outcome.error) for outcome in own if outcome.error]
        skipped = [short(text) for outcome in own for text in outcome.failures]
        standing, days = self._standing(plant), self._settings.no_data_days
        # Data that may be waiting unread is no fault of the logger.
        unread = any(outcome.error and outcome.step in _READING for outcome in own)
        found = (
            *matters.failures(errors, skipped, now),
            *(() if unread else matters.silence(standing, now, days)),
            *matters.ahead(plant, standing, now),
            *matters.open_findings(standing, days),
        )
        return Situation(plant, standing, found, now)

    def _standing(self, plant: str) -> Standing:
        if plant == WORKSPACE:
            return Standing(f"sunledger in {self._context.root.name}")
        with suppress(
            SunledgerError, OSError, ValueError
        ):  # the failure of the store is itself among the news
            store = self._context.store(plant)
            if stored := store.consistently(lambda manifest: store.result(manifest, "summary")):
                return Standing.of(Summary.from_json(stored))
        return Standing(plant)

    @contextmanager
    def _memory(self) -> Iterator[Memory]:
        root = self._context.root
        if not (root / "plants").is_dir() and not (root / FOLDER).is_dir():
            yield Memory(None)  # the workspace has gone, and nothing is written where it was mounted
            return
        with ExitStack() as locked:
            with suppress(StoreError):  # a full disk must not keep the word of it from going out
                locked.enter_context(writer_lock(LocalFolder(root / FOLDER)))
            yield Memory(root / FOLDER)


def _hears(plants: set[str] | None, plant: str) -> bool:
    return plants is None or plant == WORKSPACE or plant in plants


def _reached(plant: str, outcomes: Sequence[Outcome]) -> Outcome:
    if outcomes and outcomes[0].failures:
        raise PassingError("\n".join(outcomes[0].failures))
    return outcomes[0] if outcomes else Outcome(plant, "notify")
