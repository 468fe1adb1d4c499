"""A field's response to sun, temperature and wind, and how it changes over the years.

`condense` reduces 10-minute data to two samples a day, and `fit_history` fits them. Ageing, wind loss and
low yield are all read from that one fit.
"""

from sunledger.analytics.performance.history import History, fit_history
from sunledger.analytics.performance.samples import Samples, condense

__all__ = ["History", "Samples", "condense", "fit_history"]
