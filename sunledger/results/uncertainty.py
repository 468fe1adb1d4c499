"""How far the sensors' errors can move an array's figures."""

from dataclasses import dataclass

from sunledger.results.readable import Readable


@dataclass(frozen=True)
class Uncertainty(Readable):
    """In % of each figure, at 95 %. None for a figure that the array does not have.

    `basis` says what was taken for each sensor, and whether it was assumed. `averaging_pct` is the part of the
    potential heat that a logger's long step may hide.
    """

    heat_pct: float | None
    efficiency_pct: float | None
    measured_to_expected_pct: float | None
    basis: tuple[str, ...] = ()
    averaging_pct: float = 0.0


@dataclass(frozen=True)
class Uncertain:
    """Over all that the results cover, and over its last 365 days."""

    uncertainty: Uncertainty
    recent_uncertainty: Uncertainty | None = None
