"""What a collector would yield in a climate, how collectors compare, and what was utilizable."""

from sunledger.analytics.assessment.critical import critical_irradiance, klein_utilizability, utilizability
from sunledger.analytics.assessment.field_summary import Summary, requirements, summarise
from sunledger.analytics.assessment.field_sums import Digest, daily, digest

__all__ = [
    "Digest",
    "Summary",
    "critical_irradiance",
    "daily",
    "digest",
    "klein_utilizability",
    "requirements",
    "summarise",
    "utilizability",
]
