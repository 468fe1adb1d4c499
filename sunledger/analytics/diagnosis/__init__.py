"""The diagnostics as the pipeline calls them: per block `screen`, `daily` and `digest`; then `summarise`."""

import xarray as xr

from sunledger.analytics.diagnosis.account import daily
from sunledger.analytics.diagnosis.digests import Digest, digest
from sunledger.analytics.diagnosis.needs import requirements
from sunledger.analytics.diagnosis.screening import screen
from sunledger.analytics.diagnosis.summary import Summary, summarise
from sunledger.analytics.modelling import Learnt
from sunledger.catalog.plant import Plant

__all__ = ["Digest", "Summary", "apply", "daily", "digest", "requirements", "screen", "summarise"]


def apply(intervals: xr.Dataset, plant: Plant, learnt: Learnt) -> xr.Dataset:
    return intervals
