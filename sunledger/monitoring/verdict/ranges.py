"""What is said of an array that has no account, but a range for its delivered share: by satellite, or by readings."""

from collections.abc import Sequence
from datetime import date

from sunledger.catalog import wording
from sunledger.monitoring.verdict.case import Case
from sunledger.results.readings import Stretch, readings_of
from sunledger.results.satellite import Compared, satellite_of
from sunledger.results.verdict import Status


def by_satellite(case: Case, sound: float, suspect: float) -> tuple[Status, str] | None:
    """None if it does not judge."""
    if not ((result := satellite_of(case.each.results)) and result.judges and result.days):
        return None
    months = [month for month in result.months if month.judged and month.month >= f"{case.start:%Y-%m}"]
    whole = result if case.of_period else result.recent
    if not (months and whole.share_range):
        return "cannot_tell", f"Its {result.source} judges whole months, and none has enough sun and data."
    low = [wording.month(date.fromisoformat(f"{m.month}-01")) for m in months if m.status != "plausible"]
    return _by_range(f"By {result.source}, not by a pyranometer,", whole, low, sound, suspect)


def by_readings(case: Case, sound: float, suspect: float) -> tuple[Status, str] | None:
    """None if they judge no period of these days."""
    if not (result := readings_of(case.each.results)):
        return None
    periods = [period for period in result.periods if period.judged and period.last >= case.start]
    whole = result.whole if case.of_period else result.recent
    if not (periods and whole and whole.share_range):
        return None
    low = [wording.days(period.first, period.last) for period in periods if period.status != "plausible"]
    return _by_range(f"By its meter's readings and {result.weather},", whole, low, sound, suspect)


def _by_range(
    basis: str, whole: Compared | Stretch, low: Sequence[str], sound: float, suspect: float
) -> tuple[Status, str]:
    """A field is well only if all that its share may be is above `sound`."""
    assert whole.share_range
    least, most = whole.share_range
    text = (
        f"{basis} it delivered about {wording.percent(whole.delivered_share)} "
        f"of its potential heat ({wording.percent(least)} to {wording.percent(most)})."
    )
    if low:
        return "look", f"{text} More is missing than the uncertainty explains in {', '.join(low)}."
    if least > suspect:
        return "look", f"{text} That is too good: check the heat meter, the area and the fluid's temperature."
    status: Status = "well" if least >= sound else "cannot_tell"
    return status, f"{text} No month shows a gross loss, and a smaller one would not show."
