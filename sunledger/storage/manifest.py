"""The schema of what a plant's store records about itself. A change here is a change of format,
but for a new field whose default means what its absence did."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Literal, Self

import msgspec
from pydantic import BaseModel, ConfigDict, Field

from sunledger.catalog.wording import count

FORMAT_VERSION = 1
VERSION_DIGITS = 8
WEEK_SECONDS = 7 * 86400


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Part(Record):
    """One Zarr group. `key` stands for all that it was made from; times are epoch seconds."""

    key: str
    start: int
    step: int
    count: int
    # Where the group lies until it has been moved to its own name.
    staged: str | None = None
    # `measured` only: a hash of the rows behind it, where its last reading ends, a hash of the content
    # of each week since the epoch, and what ingest has to say of it.
    rows_key: str | None = None
    last_data: int | None = None
    weeks: dict[int, str] = Field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def stop(self) -> int:
        return self.start + self.step * self.count


class Result(Record):
    """A JSON object, with the key of all that it was made from."""

    key: str
    object: str
    final: bool = True


class Manifest(Record):
    """`manifest.json`. Replacing it is the one step that makes a change real."""

    format: int = FORMAT_VERSION
    # Path without ".zarr", such as "measured/2017" or "daily" -> group.
    parts: dict[str, Part] = Field(default_factory=dict)
    # Source -> UTC year -> Parquet object with the rows of every file, as read.
    rows: dict[str, dict[int, str]] = Field(default_factory=dict)
    results: dict[str, Result] = Field(default_factory=dict)

    def level(self, level: str) -> dict[str, Part]:
        """The groups of one level, in the order of time."""
        return {name: self.parts[name] for name in sorted(self.parts) if name.partition("/")[0] == level}

    def objects(self) -> set[str]:
        rows = {name for years in self.rows.values() for name in years.values()}
        return rows | {result.object for result in self.results.values()}


class FileRecord(msgspec.Struct, frozen=True, omit_defaults=True, gc=False):
    """One version of one logger file. Times are epoch milliseconds of its stamps."""

    id: int
    source: str
    path: str
    sha256: str
    size: int
    # Size and times of the file when last seen; while they stand, it is not hashed again.
    signature: str
    # When this content was written. Where files overlap, the latest wins.
    modified_ns: int
    settings: str
    reader: str
    rows: int
    start: int | None
    end: int | None
    problems: tuple[str, ...] = ()
    # The sensors whose unit the file stated itself, so that a corrected plant file changes nothing.
    own_units: tuple[str, ...] = ()
    # The path holds other content now, which does not cover all of this version's time.
    superseded: bool = False
    # These are the values that later content of the path changed or left out.
    replaced: bool = False
    # "withdrawn" by a pattern that let go of the file, "kept" in spite of that, or "forgotten" on request.
    standing: Literal["withdrawn", "kept", "forgotten"] | None = None
    # Above 0, it wins over files with a lower number, whenever they were written.
    preferred: int = 0

    @property
    def in_use(self) -> bool:
        """Whether its rows count. They are stored either way."""
        return self.standing not in ("withdrawn", "forgotten") and (self.preferred > 0 or not self.replaced)

    @property
    def version(self) -> str:
        """How the user names this content."""
        return self.sha256[:VERSION_DIGITS]

    @property
    def span(self) -> tuple[int, int] | None:
        return None if self.start is None or self.end is None else (self.start, self.end)


class Ledger(msgspec.Struct, frozen=True, omit_defaults=True):
    """The record of ingested files: the result named "ledger". Its JSON always begins with `files`.

    Each run reads and writes thousands of records, which takes msgspec a fifth of pydantic's time.
    """

    files: tuple[FileRecord, ...]
    # FileRecord.settings -> sensor key -> (column, unit) under those settings.
    settings: dict[str, dict[str, tuple[str, str]]] = msgspec.field(default_factory=dict)
    failures: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # The stores without a plant file that seem to be this plant's under an earlier id.
    former_ids: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        return msgspec.json.decode(text, type=cls)

    def to_json(self) -> bytes:
        return msgspec.json.encode(self)

    def unused(self) -> list[int]:
        """The ids of the files whose rows do not count."""
        return [r.id for r in self.files if (r.standing or r.replaced) and not r.in_use]

    def choices(self) -> list[str]:
        """What the user has decided about files, for whoever reads the results."""
        chosen = {
            "Forgotten on request, and left out": {r.path for r in self.files if r.standing == "forgotten"},
            "Preferred on request where files overlap": {
                r.path for r in self.files if r.preferred and r.in_use
            },
        }
        return [f"{what}: {', '.join(sorted(paths))}." for what, paths in chosen.items() if paths]

    def columns(self) -> set[str]:
        """The columns that were found when the stored rows were read."""
        used = {record.settings for record in self.files if record.rows}
        return {column for key in used for column, _ in self.settings[key].values()}


def extent(records: Sequence[FileRecord]) -> str:
    """Such as "288 rows from 2021-06-01 to 2021-06-02"."""
    stamps = [stamp for record in records for stamp in record.span or ()]
    rows = count(sum(record.rows for record in records), "row")
    return f"{rows} from {utc_day(min(stamps))} to {utc_day(max(stamps))}" if stamps else rows


def utc_day(milliseconds: int) -> str:
    return f"{datetime.fromtimestamp(milliseconds / 1000, UTC):%Y-%m-%d}"
