"""A plant's blocks, the keys that stand for what each is made from, and which of them are stale."""

from collections.abc import Mapping
from dataclasses import dataclass

from sunledger.catalog.plant import Plant
from sunledger.flows.keys import analysis_key, key_of
from sunledger.monitoring.windows import Calendar, Window
from sunledger.storage.manifest import WEEK_SECONDS, Manifest, Part, Result

Results = Mapping[str, Result]


def stored_calendar(plant: Plant, manifest: Manifest) -> Calendar:
    parts = list(manifest.level("measured").values())
    return Calendar(parts[0].start, parts[-1].stop, plant.zone)


def block_names(year: int, index: int) -> tuple[str, str]:
    """Among the manifest's results: a block's partials, and the faults that it hands on."""
    return f"digest/{year}/{index}", f"held/{year}/{index}"


def stored_partials(results: Results) -> list[str]:
    """The objects with the blocks' partials, in the order of time."""
    places = (name.split("/")[1:] for name in results if name.startswith("digest/"))
    return [results[block_names(*place)[0]].object for place in sorted(tuple(map(int, p)) for p in places)]


@dataclass(frozen=True)
class Analysed:
    """A year's staged intervals, and the results and pickled daily table of the blocks that were stale.

    A result is None where a block hands no fault on.
    """

    year: int
    intervals: Part
    results: dict[str, Result | None]
    daily: bytes


class Plan:
    """It follows from the plant file and `measured` alone, so a daily run cuts blocks as a first run does."""

    def __init__(self, plant: Plant, manifest: Manifest) -> None:
        calendar = stored_calendar(plant, manifest)
        self.measured = Manifest(parts=manifest.level("measured"))
        self.settings = analysis_key(plant)
        self.baselines, self.refits = calendar.baselines(), calendar.refits(plant)
        self.blocks = calendar.blocks(len(plant.arrays), plant.name)

    def _inputs(self, window: Window) -> list[object]:
        """What identifies the measurements that the window reads.

        They count in whole weeks, so a year's last block is analysed again until the week with 2 January is over.
        That year is written again only if it changed.
        """
        weeks = range(window.read_start // WEEK_SECONDS, (window.read_stop - 1) // WEEK_SECONDS + 1)
        parts = self.measured.parts.values()
        return [window, [part.weeks[week] for part in parts for week in weeks if week in part.weeks]]

    def baseline_key(self, window: Window, earlier: str | None) -> str:
        return key_of(self.settings, self._inputs(window), earlier)

    def inherited(self, year: int, index: int, results: Results) -> str | None:
        """The object in which the block before this one hands its faults on, if it has any."""
        before = (year, index - 1) if index else (year - 1, len(self.blocks.get(year - 1, ())) - 1)
        held = results.get(block_names(*before)[1])
        return held.object if held else None

    def keys(self, year: int, results: Results) -> list[str]:
        """Each block's key holds those of the year's earlier blocks, and so the last one stands for the year."""
        keys = [key_of(self.settings, results["learnt"].object, self.inherited(year, 0, results))]
        for window in self.blocks[year]:
            keys.append(key_of(keys[-1], self._inputs(window)))
        return keys[1:]

    def stale(self, results: Results, parts: Mapping[str, Part]) -> dict[int, int]:
        """For each year that must be worked on, its first stale block."""
        found = {}
        for year in self.blocks:
            keys, part = self.keys(year, results), parts.get(f"intervals/{year}")
            stored = (results.get(block_names(year, index)[0]) for index in range(len(keys)))
            stands = [bool(part and one and one.key == key) for one, key in zip(stored, keys, strict=True)]
            if not all(stands):
                found[year] = stands.index(False)
        return found

    def of_blocks(self, results: Results) -> dict[str, Result]:
        """Those of the results that belong to the plan's blocks, in the order of time."""
        places = ((year, index) for year, blocks in self.blocks.items() for index in range(len(blocks)))
        return {name: results[name] for place in places for name in block_names(*place) if name in results}
