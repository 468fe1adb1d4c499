"""The `[sky]` table of a plant file."""

from pydantic import Field

from sunledger.catalog.schema import Table


class SkyOptions(Table):
    albedo: float = Field(0.2, ge=0, le=1)
