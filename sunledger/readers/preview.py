"""A quick look at a plant's files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from sunledger.catalog.plant import Plant
from sunledger.readers.files import read_files


def preview(plant: Plant, files: Mapping[str, Sequence[Path]]) -> list[str]:
    return [
        problem
        for source, paths in files.items()
        for data in read_files(paths[:1], source, plant, paths)
        for problem in data.problems
    ]
