"""The diagnostics as the pipeline calls them: per block `screen`, `daily` and `digest`; then `summarise`."""

from sunledger.analytics.diagnosis.account import daily
from sunledger.analytics.diagnosis.digests import Digest, digest
from sunledger.analytics.diagnosis.needs import requirements
from sunledger.analytics.diagnosis.screening import screen
from sunledger.analytics.diagnosis.summary import Summary, summarise

__all__ = ["Digest", "Summary", "daily", "digest", "requirements", "screen", "summarise"]
