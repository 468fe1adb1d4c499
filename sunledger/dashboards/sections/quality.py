"""How complete the data is."""

import numpy as np

from sunledger.catalog import wording
from sunledger.dashboards.render.blocks import Block, Text
from sunledger.dashboards.render.charts import INK, ORANGE, SKY, Axis, Chart, Series
from sunledger.dashboards.sections.energy import DAILY_BARS_UP_TO, DAY, MONTH
from sunledger.dashboards.subject import Subject
from sunledger.results.caveats import doubtful_days
from sunledger.results.daily import COMPLETE

TITLE = "Data quality"


def blocks(subject: Subject) -> list[Block]:
    daily = subject.daily
    main = daily.main_coverage
    share = np.nan_to_num(daily[main])
    complete, empty = int(daily.complete(main).sum()), int((share == 0).sum())
    spanned = int((daily.bridged() & (share == 0)).sum())
    counts = {
        f"complete (data for at least {wording.percent(COMPLETE)} of the day)": complete,
        "incomplete": share.size - complete - empty,
        "known only as a sum between meter readings": spanned,
        "without data": empty - spanned,
    }
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in counts.items() if n)
    lead = (
        f"{wording.count(share.size, 'day')}: {kinds}. "
        "Sums cover logged time only: a gap is neither filled in nor counted as zero."
    )
    if doubts := doubtful_days(daily):
        lead += f" They include {doubts}: see the findings."
    names = ("coverage", "trusted_coverage", "heat_day_coverage", "irradiance_day_coverage")
    x, shares = (DAY, daily) if share.size <= DAILY_BARS_UP_TO else (MONTH, daily.by_month(*names))
    both, trusted, heat, sun = (
        100 * shares[name] if daily.has(name) else shares[name] * np.nan for name in names
    )
    paired = (heat > 0).any() and (sun > 0).any()
    chart = Chart(
        "Data coverage",
        "A full dark bar lacks nothing; a pale top is data that a finding or the logbook keeps out of fits.",
        x,
        Axis(f"Share of the {x.kind} (%)", digits=0),
        [
            Series("Heat and irradiance" if paired else "Logged", "open_bar", shares.dates, both, SKY),
            Series("Fit to use", "bar", shares.dates, trusted, SKY),
            Series("Heat", "ring", shares.dates, heat, INK),
            Series("Irradiance", "tick", shares.dates, sun, ORANGE),
        ],
        wide=True,
    )
    return [Text(lead, "lead"), chart]
