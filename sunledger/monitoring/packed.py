"""Partials as they are stored: a line of JSON, and behind it the bytes of the columns of numbers that it names."""

from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, SerializationInfo, TypeAdapter, ValidationInfo

from sunledger.analytics.numerics.arrays import Floats

# The type of a column's numbers, how many they are, and at which byte they begin.
_Place = tuple[str, int, int]


def pack(codec: TypeAdapter, value: Any) -> bytes:
    columns = bytearray()
    return b"\n".join([codec.dump_json(value, context=columns), columns])


def unpack(codec: TypeAdapter, stored: bytes) -> Any:
    end = stored.index(b"\n")
    return codec.validate_json(stored[:end], context=memoryview(stored)[end + 1 :])


def _appended(values: Floats, info: SerializationInfo) -> _Place:
    """In single precision where that loses nothing."""
    columns: Any = info.context
    with np.errstate(over="ignore"):
        single = values.astype("<f4")
    stored = single if ((single == values) | np.isnan(single)).all() else values.astype("<f8", copy=False)
    place = stored.dtype.str, len(stored), len(columns)
    columns.extend(stored.tobytes())
    return place


def _column(place: _Place, info: ValidationInfo) -> Floats:
    columns: Any = info.context
    return np.frombuffer(columns, *place).astype(float)


Packed = Annotated[Floats, PlainValidator(_column), PlainSerializer(_appended, return_type=_Place)]
