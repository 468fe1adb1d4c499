"""The pipeline's hooks into a measured field's utilizability and efficiency map."""

from sunledger.analytics.assessment.field_summary import Summary, requirements, summarise
from sunledger.analytics.assessment.field_sums import Digest, daily, digest

__all__ = ["Digest", "Summary", "daily", "digest", "requirements", "summarise"]
