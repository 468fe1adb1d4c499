"""A plant's results, by type, and their form as `summary.json`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from datetime import date
from functools import cache
from typing import Any, Self, TypeVar

import msgspec
from msgspec.json import decode, encode
from pydantic import TypeAdapter, ValidationError
from pydantic_core import SchemaValidator, core_schema, to_json

from sunledger.results.unavailable import Requirement
from sunledger.results.whole import Members, Membership

T = TypeVar("T")
# The keys of a JSON object, each with the text of its value.
_Texts = dict[str, msgspec.Raw]
_NULL_AS_NAN = core_schema.no_info_after_validator_function(lambda _: math.nan, core_schema.none_schema())


@cache
def adapter(kind: Any) -> TypeAdapter:
    return TypeAdapter(kind)


@cache
def _reader(kind: Any) -> SchemaValidator:
    """JSON writes NaN as null, so a float that cannot be None reads null as NaN."""

    def lenient(schema: Any) -> Any:
        if isinstance(schema, list | tuple):
            return type(schema)(map(lenient, schema))
        if not isinstance(schema, dict):
            return schema
        if schema.get("type") == "float":
            return core_schema.union_schema([schema, _NULL_AS_NAN], mode="left_to_right")
        return {key: lenient(value) for key, value in schema.items()}

    return SchemaValidator(lenient(adapter(kind).core_schema))


def _read(kind: Any, stored: Mapping[str, Any]) -> Any:
    """Provenance has no float, and thousands of files, which msgspec handles in a third of pydantic's time."""
    text = encode({field.name: stored[field.name] for field in fields(kind) if field.name in stored})
    return decode(text, type=kind) if kind is Provenance else _reader(kind).validate_python(decode(text))


def _written(kind: Any, result: object) -> bytes:
    return encode(result) if kind is Provenance else adapter(kind).dump_json(result)


class Results:
    """The results on an array or a plant: `results[Trends].ageing`.

    Each is a dataclass whose fields become keys of one JSON object. A stored one is read when it is asked for.
    """

    def __init__(self, stored: Mapping[str, Any] | None = None) -> None:
        self._stored = stored or {}
        self._results: dict[type, Any] = {}
        self._read: set[type] = set()

    def add(self, result: object) -> None:
        self._results[type(result)] = result
        self._read.discard(type(result))

    def __getitem__(self, kind: type[T]) -> T:
        if kind not in self._results:
            self._results[kind] = _read(kind, self._stored)
            self._read.add(kind)
        return self._results[kind]

    def get(self, kind: type[T]) -> T | None:
        """None for a result that the version which stored these did not have."""
        try:
            return self[kind]
        except (ValidationError, msgspec.ValidationError):
            return None

    def document(self) -> dict[str, Any]:
        """As strict JSON has it."""
        return dict(decode(self._compact()))

    def _compact(self) -> bytes:
        return _joined(self._parts())

    def _added(self) -> dict[type, Any]:
        return {kind: result for kind, result in self._results.items() if kind not in self._read}

    def _parts(self) -> list[bytes]:
        """JSON objects whose keys make up the document."""
        parts = [_written(kind, result) for kind, result in self._added().items()]
        if not self._stored:
            return parts
        merged = {key: value for part in (self._stored, *map(decode, parts)) for key, value in part.items()}
        return [encode(merged)]


def _joined(objects: Iterable[bytes]) -> bytes:
    """One JSON object from several, which is far quicker than to parse and write them again."""
    return b"{%b}" % b",".join(memoryview(each)[1:-1] for each in objects if each != b"{}")


def _under(key: str, value: bytes) -> bytes:
    return b"{%b:%b}" % (to_json(key), value)


@dataclass(frozen=True)
class About:
    id: str
    name: str
    latitude: float
    longitude: float
    timezone: str
    simulated: bool
    credit: str | None


@dataclass(frozen=True)
class Extent:
    """The first and last local date, and the ISO stamp of the last reading."""

    start: date
    end: date
    last_data: str


@dataclass(frozen=True)
class Heading:
    plant: About
    version: str
    period: Extent


@dataclass(frozen=True)
class Requirements:
    analyses: tuple[Requirement, ...]


@dataclass(slots=True)  # thousands are made in each run, and frozen ones take three times as long
class InputFile:
    path: str
    sha256: str
    rows: int
    start: str | None
    end: str | None
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Inputs:
    plant_file_sha256: str
    algorithm_version: str
    files: tuple[InputFile, ...]


@dataclass(frozen=True)
class Provenance:
    inputs: Inputs
    warnings: tuple[str, ...]


class Summary(Results):
    """The results on a plant, with those on each of its `arrays`, for all stored data or for a period.

    Meters come last among `arrays`, as in the plant, and have a table of their own in the document.
    """

    def __init__(self, arrays: Mapping[str, Results], stored: Mapping[str, Any] | None = None) -> None:
        super().__init__(stored)
        self.arrays = arrays
        self._text: bytes | None = None

    @property
    def plant(self) -> About:
        return self[Heading].plant

    @property
    def period(self) -> Extent:
        return self[Heading].period

    @property
    def judged(self) -> dict[str, Results]:
        """Meters first, and without the arrays that are measured only with others."""
        shared = {key: results.get(Membership) for key, results in self.arrays.items()}
        keys = sorted(self.arrays, key=lambda key: self.arrays[key].get(Members) is None)
        return {key: self.arrays[key] for key in keys if (one := shared[key]) is None or one.own_meter}

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        stored = decode(text, type=_Texts)
        tables = [decode(stored.pop(name, b"{}"), type=dict[str, _Texts]) for name in ("arrays", "meters")]
        summary = cls({key: Results(array) for table in tables for key, array in table.items()}, stored)
        summary._text = text
        return summary

    def to_json(self) -> bytes:
        """The text of `summary.json`."""
        if self._text and not any(each._added() for each in (self, *self.arrays.values())):
            return self._text
        return msgspec.json.format(self._compact(), indent=1) + b"\n"

    def _compact(self) -> bytes:
        tables: dict[str, list[bytes]] = {"arrays": [], "meters": []}
        for key, results in self.arrays.items():
            tables["meters" if results.get(Members) else "arrays"].append(_under(key, results._compact()))
        heading, *others = self._parts()
        return _joined([heading, *(_under(name, _joined(own)) for name, own in tables.items()), *others])
