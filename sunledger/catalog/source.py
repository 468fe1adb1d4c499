"""A source: a set of logger files in one format, and the settings for reading them."""

from typing import Any, Literal

from pydantic import Field, field_validator

from sunledger.catalog.schema import Table, Zone


class Source(Table):
    files: tuple[str, ...] = Field(min_length=1)
    timezone: Zone | None = None
    stamp: Literal["start", "end", "instant"] = "instant"

    @field_validator("files", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value
