"""`sunledger yield` and `sunledger compare`: from names and files to results, text and a page."""

from sunledger.flows.assessment.commands import Answer, compare, estimate_yield
from sunledger.flows.assessment.request import Request

__all__ = ["Answer", "Request", "compare", "estimate_yield"]
