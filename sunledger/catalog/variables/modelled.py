"""Variables of the modelled kind."""

from sunledger.catalog.variables.variable import Variable as V

INTERVALS: dict[str, V] = {}
DAILY: dict[str, V] = {}
