"""The pipeline's hooks into the sky, the collector models, their fits and the power check."""

from sunledger.analytics.modelling.baseline import learn
from sunledger.analytics.modelling.block import apply
from sunledger.analytics.modelling.needs import certificate, requirements
from sunledger.analytics.modelling.results import Digest, Learnt, Summary
from sunledger.analytics.modelling.summary import summarise
from sunledger.analytics.modelling.sums import daily, digest

__all__ = [
    "Digest",
    "Learnt",
    "Summary",
    "apply",
    "certificate",
    "daily",
    "digest",
    "learn",
    "requirements",
    "summarise",
]
