"""What must be said beside a sum of days, on a page and in a message alike."""

from sunledger.catalog import wording
from sunledger.results.daily import DailyTable

NO_GAP_TO_SPEAK_OF = 0.99


def logged(daily: DailyTable, coverage: str) -> list[str]:
    share = daily.share(coverage)
    return [f"logged {wording.coverage(share)} of the time"] if 0 < share < NO_GAP_TO_SPEAK_OF else []


def doubtful_days(daily: DailyTable) -> str:
    days = int(daily.doubtful().sum())
    return wording.count(days, "doubtful day") if days else ""


def of_heat(daily: DailyTable) -> list[str]:
    """What a sum of heat lacks, and what it holds that may be wrong."""
    notes, doubts = logged(daily, "heat_day_coverage"), doubtful_days(daily)
    if kwh := daily.total("unplaced_heat_kwh"):
        part, whole = map(wording.energy, (kwh, daily.total("heat_kwh")))
        notes.append(f"{'all' if part == whole else part} of it from readings over an hour apart")
    first, last = daily.dates[[0, -1]].tolist()
    touching = (span for span in daily.spans if span.first <= last and span.last >= first)
    if kwh := sum(s.heat_kwh for s in touching) - sum(s.heat_kwh for s in daily.held):
        notes.append(f"without {wording.energy(kwh)} between readings that reach beyond these days")
    return [*notes, f"includes {doubts}"] if doubts else notes
