"""The analysis' dataclasses as JSON objects in the store."""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from sunledger.analytics import diagnosis, modelling
from sunledger.analytics.assessment import field
from sunledger.storage.plant_store import PlantStore

T = TypeVar("T")


@dataclass(frozen=True)
class Digests:
    """What the summary needs of one year beyond its daily table."""

    models: modelling.Digest
    diagnostics: diagnosis.Digest
    utilizability: field.Digest


@cache
def _adapter(kind: Any) -> TypeAdapter:
    return TypeAdapter(kind)


def to_json(value: object) -> bytes:
    """Strict JSON: NaN becomes null."""
    kind: Any = type(value)
    return _adapter(kind).dump_json(value)


def keep(store: PlantStore, value: object) -> str:
    return store.put(to_json(value), "json")


def fetch(store: PlantStore, kind: type[T], name: str) -> T:
    return _adapter(kind).validate_json(store.get(name))  # type: ignore[arg-type]
