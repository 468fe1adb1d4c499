"""Logger files to rows in canonical names and units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from sunledger.catalog.plant import Plant


@dataclass(frozen=True)
class FileData:
    path: Path
    rows: pl.DataFrame | None
    error: str | None = None
    problems: tuple[str, ...] = ()


def read_files(
    paths: Sequence[Path], source_id: str, plant: Plant, siblings: Sequence[Path]
) -> Iterator[FileData]:
    channels = plant.channels(source_id)
    for path in paths:
        with path.open("rb") as file:
            header, second = file.readline(), file.readline()
        table = pl.scan_csv(
            path,
            separator=";" if b";" in header else ",",
            infer_schema=False,
            skip_rows_after_header=0 if second[:1].isdigit() else 1,
        )
        values = [
            (
                pl.col(c.sensor.column).cast(pl.Float64, strict=False) * c.conversion.scale
                + c.conversion.offset
            )
            .cast(pl.Float64 if c.name == "heat_counter" else pl.Float32)
            .alias(c.key)
            for c in channels
        ]
        time = pl.first().str.to_datetime(time_zone="UTC").dt.epoch("ms").alias("time")
        yield FileData(path, table.select(time, *values).collect().unique("time").sort("time"))
