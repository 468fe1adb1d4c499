"""The `[sky]` table of a plant file."""

from typing import Literal

from pydantic import Field

from sunledger.catalog.schema import Table

Separation = Literal["erbs", "reindl", "dirint", "site"]
Transposition = Literal["isotropic", "klucher", "haydavies", "perez"]


class SkyOptions(Table):
    """`best` is the model that ranks first against the plant's own sensors, or else DIRINT and Perez.

    `shadow_band` is width over radius of the band that shades the `dhi` sensor, if its readings are raw.
    """

    albedo: float = Field(0.2, ge=0, le=1)
    separation: Literal["best", Separation] = "best"
    transposition: Literal["best", Transposition] = "best"
    shadow_band: float | None = Field(None, gt=0, le=0.5)
