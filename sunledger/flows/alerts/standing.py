"""How a plant stands, as far as a message needs it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Self

from sunledger.catalog import wording
from sunledger.flows.alerts.message import Part
from sunledger.results.findings import Finding, Findings, lost_together
from sunledger.results.summary import InputFile, Provenance, Summary
from sunledger.results.verdict import WORST_FIRST, Advice, Judged, Verdict
from sunledger.results.worth import Valued, Worth


@dataclass(frozen=True)
class Standing:
    """A plant without results has only its `label`. `verdicts` are by array, the worst first.

    `worth` is that of each array's heat, where the plant file gives a price. `last_file` reaches furthest.
    """

    label: str
    last_data: datetime | None = None
    findings: tuple[Finding, ...] = ()
    arrays: int = 0
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    worth: dict[str, Worth] = field(default_factory=dict)
    last_file: InputFile | None = None

    @classmethod
    def of(cls, summary: Summary) -> Self:
        arrays = summary.arrays.items()
        verdicts = [(key, one.verdict) for key, each in summary.judged.items() if (one := each.get(Judged))]
        values = {key: valued.value for key, results in arrays if (valued := results.get(Valued))}
        read = summary.get(Provenance)
        return cls(
            " ".join(summary.plant.name.split()) + (" (simulated)" if summary.plant.simulated else ""),
            datetime.fromisoformat(summary.period.last_data),
            summary[Findings].findings,
            len(arrays),
            dict(sorted(verdicts, key=lambda item: WORST_FIRST.index(item[1].status))),
            {key: value.heat for key, value in values.items() if value and value.heat},
            max(read.inputs.files, key=lambda file: file.end or "", default=None) if read else None,
        )

    @property
    def verdict(self) -> Verdict | None:
        return next(iter(self.verdicts.values()), None)

    @property
    def last_day(self) -> date | None:
        """`last_data` is the end of an interval, so midnight belongs to the day before."""
        return (self.last_data - timedelta(seconds=1)).date() if self.last_data else None

    @property
    def heading(self) -> str:
        return f"{self.label}: {self.verdict.headline}" if self.verdict else self.label

    @property
    def rank(self) -> tuple[int, float]:
        """Sorts the worst verdict first, and then the most heat lost to what is open."""
        status = self.verdict.status if self.verdict else WORST_FIRST[0]
        return WORST_FIRST.index(status), -self.lost_kwh([f for f in self.findings if f.open])

    def lead(self) -> Part:
        """The plant, its verdict with its chief reasons, and how old that is."""
        if self.last_day is None:
            return Part(f"{self.heading}.")
        sentences = [f"{self.heading} (data to {wording.day(self.last_day)})."]
        if self.verdict and not self.verdict.withheld:  # then the reasons are remedies, which follow anyway
            sentences += self.verdict.chief_reasons
        if others := sum(verdict.status != "well" for verdict in list(self.verdicts.values())[1:]):
            sentences.append(f"Not found well either: {wording.count(others, 'more array')}.")
        return Part(" ".join(sentences), f"{self.heading}.")

    def place(self, array: str | None) -> str:
        return f" in array “{array}”" if array and self.arrays > 1 else ""

    def lost_kwh(self, findings: Sequence[Finding]) -> float:
        """Their share of the account, but for arrays whose losses are withheld."""
        withheld = {key for key, verdict in self.verdicts.items() if verdict.withheld}
        return lost_together([finding for finding in findings if finding.array not in withheld])

    def cost(self, kwh: float, array: str | None) -> str:
        worth = self.worth.get(array or "")
        if not (worth and worth.money):
            return wording.energy(kwh)
        money = wording.number(kwh / 1000 * worth.money / worth.mwh, unit=worth.currency)
        return f"{wording.energy(kwh)} or {money}"

    def advice_on(self, finding: Finding) -> Advice | None:
        verdict = self.verdicts.get(finding.array or "")
        advice = verdict.advice if verdict and finding.line else ()
        return next((each for each in advice if each.cause == finding.line), None)

    def other_advice(self) -> Iterator[Part]:
        """For the worst array, unless it is well: its largest loss that no finding accounts for."""
        for array, verdict in list(self.verdicts.items())[:1]:
            unfound = [each for each in verdict.advice if each.finding is None and verdict.status != "well"]
            for advice in unfound[:1]:
                brief = advice.title + self.place(array)
                if advice.lost_kwh:
                    brief += f": {self.cost(advice.lost_kwh, array)} in the last 365 days"
                yield Part(f"{brief}. {advice.text}", f"{brief}.")
