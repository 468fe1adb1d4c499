"""What is broken, or was."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from sunledger.catalog.finding_kinds import KINDS
from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.variables.names import plain_name
from sunledger.catalog.wording import date_of, words

_LINES = {
    "stagnation": "stagnation",
    "tracker_off_sun": "tracker",
    "night_circulation": "circulation",
    "short_cycling": "cycling",
}
# How the account sees each fault of a row.
ROW_LINES = {"air_locked": "part_out", "starved": "part_out", "shaded": "shade"}


def line_of(kind: str, cause: str | None, *, costed: bool) -> str | None:
    """A row's fault and an idle pump have a line only once an account has given them a cost."""
    if costed and (kind == "row_fault" or cause == "idle"):
        return "pump_off" if cause == "idle" else ROW_LINES[str(cause)]
    return cause if kind in ("low_yield", "night_circulation") and cause in CAUSES else _LINES.get(kind)


@dataclass(frozen=True)
class SensorOf:
    """`array` is None for the weather."""

    array: str | None
    sensor: str


@dataclass(frozen=True)
class Finding:
    """One episode, between two ISO stamps, of a kind and cause in the table of finding kinds.

    `array` is None for the weather or a whole logger; `open` means that it has not ended. A mistake in the plant
    file has its `key`, and the value that the data `suggested`. `meter` measures its array with others, or around it.
    Sensors that failed `together` are one finding, which has no `sensor`. One that is `pausing` is not open, but
    has not been away for enough telling days: if it shows again soon, that is the same episode. A `slight` shortfall
    or cycling has taken less of its days' heat or light than it takes to tell a sudden loss, and may be no fault.
    """

    kind: str
    array: str | None
    sensor: str | None
    start: str
    end: str
    message: str
    evidence: str
    hours: float
    lost_kwh: float | None
    open: bool
    cause: str | None = None
    key: str | None = None
    suggested: float | str | None = None
    meter: str | None = None
    together: tuple[SensorOf, ...] = ()
    pausing: bool = False
    slight: bool = False

    @property
    def name(self) -> str:
        """That of its line in the account, or else of its kind."""
        return CAUSES[self.line].title if self.line else KINDS[self.kind].title or words(self.kind)

    @property
    def sensor_name(self) -> str:
        return plain_name(self.sensor) if self.sensor else "several sensors" * bool(self.together)

    @property
    def title(self) -> str:
        sensor = f" ({self.sensor_name})" if self.sensors else ""
        return self.name + sensor + (f" of {self.array}" if self.meter else "")

    @property
    def remedy(self) -> str:
        """What to do, without the lines to type that may follow."""
        return self.message.partition("\n")[0]

    @property
    def last_day(self) -> date:
        """One that ends at midnight has no part in the day which begins then."""
        return (datetime.fromisoformat(self.end) - timedelta(seconds=1)).date()

    @property
    def sensors(self) -> tuple[SensorOf, ...]:
        return (SensorOf(self.array, self.sensor),) if self.sensor else self.together

    @property
    def line(self) -> str | None:
        """The cause under which the account books its loss, if it has one."""
        return line_of(self.kind, self.cause, costed=self.lost_kwh is not None)

    @property
    def calls_for_action(self) -> bool:
        """It still loses heat, and a repair would end that. A thermosiphon or a fall back is only suspected."""
        proven = self.kind == "low_yield" and self.cause != "fell_back"
        avoidable = CAUSES[self.line].avoidable if self.line else proven
        return self.open and avoidable and not self.slight


def lost_together(findings: Sequence[Finding]) -> float:
    """In kWh. A loss that an array and its meter both report counts once, as the meter's."""
    costly = [finding for finding in findings if finding.lost_kwh]

    def repeats(part: Finding, whole: Finding) -> bool:
        same = whole.array == part.meter and (whole.line or "shortfall") == (part.line or "shortfall")
        return same and date_of(whole.start) <= part.last_day and date_of(part.start) <= whole.last_day

    return sum(
        f.lost_kwh or 0 for f in costly if not (f.meter and any(repeats(f, other) for other in costly))
    )


@dataclass(frozen=True)
class Findings:
    findings: tuple[Finding, ...]

    def of(self, array: str, since: date = date.min) -> list[Finding]:
        """Those on an array, and on the weather or logger that it shares. A meter has those of its arrays."""
        own = (f for f in self.findings if f.array in (None, array) or f.meter == array)
        return [f for f in own if date_of(f.end) >= since]
