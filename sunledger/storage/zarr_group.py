"""One dataset as one plain Zarr v3 group with consolidated metadata.

The few documents and chunks are made here, with numcodecs, because zarr-python spends about 5 ms on each
array whatever its size, which is more than the analysis of it takes. The tests read them with xarray.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numcodecs import Blosc, VLenUTF8, blosc
from numpy.typing import NDArray
from pydantic_core import from_json, to_json

from sunledger.errors import DamageError
from sunledger.storage.folder import Folder

CHUNK_STEPS = 65536
# An object store takes many chunks at once, but a wide plant's should not all wait in memory.
_WAITING_BYTES = 16 << 20
_TIME_ATTRS = {
    "units": "seconds since 1970-01-01",
    "calendar": "proleptic_gregorian",
    "standard_name": "time",
}
_BLOSC = Blosc("lz4", 5, Blosc.SHUFFLE)
blosc.use_threads = False


@dataclass(frozen=True)
class Column:
    """`values` has time as its last axis, and the arrays before it if it has two."""

    values: NDArray
    attrs: Mapping[str, Any]


def write_group(
    folder: Folder, columns: Mapping[str, Column], time: Column, arrays: list[str], attrs: Mapping[str, Any]
) -> None:
    """`time` holds epoch seconds."""
    files: dict[str, bytes] = {}
    described = {}
    for name, column in {**columns, "time": Column(time.values, {**_TIME_ATTRS, **time.attrs})}.items():
        values = column.values.astype(column.values.dtype.newbyteorder("<"), copy=False)
        steps = min(values.shape[-1], CHUNK_STEPS)
        fill = "NaN" if values.dtype.kind == "f" else 0
        settings = {
            "typesize": values.itemsize,
            "cname": "lz4",
            "clevel": 5,
            "shuffle": "shuffle",
            "blocksize": 0,
        }
        codecs = [_codec("bytes", endian="little"), _codec("blosc", **settings)]
        dims, chunk = ["array", "time"][-values.ndim :], [1, steps][-values.ndim :]
        described[name] = _array_document(
            values.shape, chunk, dims, values.dtype.name, fill, codecs, column.attrs
        )
        for row, series in enumerate(np.atleast_2d(values)):
            for index, start in enumerate(range(0, len(series), steps)):
                piece = series[start : start + steps]
                if len(piece) < steps:
                    piece = np.pad(piece, (0, steps - len(piece)), constant_values=float(fill))
                files[_chunk_name(name, values.ndim, row, index)] = _BLOSC.encode(np.ascontiguousarray(piece))
        if sum(map(len, files.values())) > _WAITING_BYTES:
            folder.write_all(files)
            files = {}
    label = {"long_name": "collector array"}
    size = [max(len(arrays), 1)]
    described["array"] = _array_document(
        [len(arrays)], size, ["array"], "string", "", [_codec("vlen-utf8")], label
    )
    if arrays:
        files["array/c.0"] = bytes(VLenUTF8().encode(np.array(arrays, dtype=object)))
    files |= {f"{name}/zarr.json": to_json(document) for name, document in described.items()}
    consolidated = {"kind": "inline", "must_understand": False, "metadata": described}
    group = {
        "zarr_format": 3,
        "node_type": "group",
        "attributes": attrs,
        "consolidated_metadata": consolidated,
    }
    folder.write_all(files | {"zarr.json": to_json(group)})


class Group:
    """Reads what `write_group` wrote. Every chunk is written, so a missing one raises FileNotFoundError."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        try:
            document = from_json(folder.read("zarr.json"))
            self._documents = document["consolidated_metadata"]["metadata"]
        except (ValueError, KeyError):
            raise damaged(folder) from None
        self.attrs: dict[str, Any] = document["attributes"]
        self.names = [name for name in self._documents if name not in ("time", "array")]

    def arrays(self) -> list[str]:
        if not self._documents["array"]["shape"][0]:
            return []
        try:
            return list(VLenUTF8().decode(self._folder.read("array/c.0")))
        except ValueError:
            raise damaged(self._folder) from None

    def describe(self, name: str) -> tuple[list[str], np.dtype, dict[str, Any]]:
        """Dimensions, type and attributes."""
        document = self._documents[name]
        return document["dimension_names"], np.dtype(document["data_type"]), document["attributes"]

    def read(self, name: str, start: int = 0, stop: int | None = None) -> NDArray:
        """Steps `start` to `stop` of one variable; no other chunk is touched."""
        document = self._documents[name]
        shape, steps = document["shape"], document["chunk_grid"]["configuration"]["chunk_shape"][-1]
        stop = shape[-1] if stop is None else stop
        values = np.empty((*shape[:-1], stop - start), dtype=document["data_type"])
        for row, series in enumerate(np.atleast_2d(values)):
            for index in range(start // steps, -(-stop // steps)):
                raw = self._folder.read(_chunk_name(name, len(shape), row, index))
                # Blosc trusts the length in its header, and would read past a truncated chunk.
                if len(raw) < 16 or int.from_bytes(raw[12:16], "little") != len(raw):
                    raise damaged(self._folder)
                try:
                    chunk = np.frombuffer(_BLOSC.decode(raw), values.dtype.newbyteorder("<"))
                except (RuntimeError, ValueError):
                    raise damaged(self._folder) from None
                first = index * steps
                low, high = max(start, first), min(stop, first + steps)
                series[low - start : high - start] = chunk[low - first : high - first]
        return values


def damaged(where: object) -> DamageError:
    return DamageError(
        f"{where}: damaged or incomplete. `sunledger run --force` makes it anew from the stored rows."
    )


def _chunk_name(name: str, ndim: int, row: int, index: int) -> str:
    return f"{name}/c.{row}.{index}" if ndim == 2 else f"{name}/c.{index}"


def _codec(name: str, **configuration: Any) -> dict[str, Any]:
    return {"name": name, "configuration": configuration}


def _array_document(
    shape: Iterable[int],
    chunk: list[int],
    dims: list[str],
    dtype: str,
    fill: Any,
    codecs: list,
    attrs: Mapping,
) -> dict[str, Any]:
    return {
        "zarr_format": 3,
        "node_type": "array",
        "shape": list(shape),
        "data_type": dtype,
        "chunk_grid": _codec("regular", chunk_shape=chunk),
        "chunk_key_encoding": _codec("default", separator="."),
        "fill_value": fill,
        "codecs": codecs,
        "dimension_names": dims,
        "attributes": dict(attrs),
    }
