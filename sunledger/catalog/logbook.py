"""The plant's logbook: periods to exclude, cleanings and sensor swaps."""

from sunledger.catalog.schema import Table


class Logbook(Table):
    pass
