"""The list of analyses, and the three stages that take a plant through it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, cached_property
from typing import Any, get_args

import numpy as np
import xarray as xr
from pydantic import TypeAdapter
from typing_extensions import TypedDict

from sunledger._version import __version__
from sunledger.catalog.period import Period
from sunledger.catalog.plant import Plant
from sunledger.catalog.variables.datasets import dataset
from sunledger.monitoring.account import Accounting
from sunledger.monitoring.account.potential import Potential
from sunledger.monitoring.analysis import Analysis
from sunledger.monitoring.block import Block, Held
from sunledger.monitoring.checks import Checks
from sunledger.monitoring.condition import FieldCondition
from sunledger.monitoring.expected import ExpectedHeat
from sunledger.monitoring.faults import Faults
from sunledger.monitoring.faults.unlit import UnlitFaults
from sunledger.monitoring.findings import Episodes
from sunledger.monitoring.irradiance import Irradiance
from sunledger.monitoring.measurements import Measurements
from sunledger.monitoring.models import CollectorModels
from sunledger.monitoring.packed import pack, unpack
from sunledger.monitoring.peers import ArraysCompared
from sunledger.monitoring.power_check import PowerCheckAnalysis
from sunledger.monitoring.readings import ReadingsJudged
from sunledger.monitoring.record import ArrayRecord, Record
from sunledger.monitoring.refits import fits_on
from sunledger.monitoring.rows import Rows
from sunledger.monitoring.satellite import SatelliteWeather
from sunledger.monitoring.setup import Setup
from sunledger.monitoring.small_system import SmallSystems
from sunledger.monitoring.trends import TrendAnalysis
from sunledger.monitoring.uncertainty import Uncertainties
from sunledger.monitoring.utilizability import Utilization
from sunledger.monitoring.value import Valuation
from sunledger.monitoring.verdict import Verdicts
from sunledger.monitoring.waterfall import SunToHeat
from sunledger.monitoring.whole import PlantTotal
from sunledger.results.daily import DailyTable
from sunledger.results.summary import About, Extent, Heading, Requirements, Results, Summary, adapter
from sunledger.results.unavailable import Requirement, in_words

ANALYSES: tuple[Analysis[Any, Any], ...] = (
    Measurements(),
    Checks(),
    Irradiance(),
    ExpectedHeat(),
    Uncertainties(),
    Setup(),
    Potential(),
    PowerCheckAnalysis(),
    CollectorModels(),
    TrendAnalysis(),
    FieldCondition(),
    Faults(),
    UnlitFaults(),
    SmallSystems(),
    ArraysCompared(),
    Rows(),
    ReadingsJudged(),
    SatelliteWeather(),
    Accounting(),
    PlantTotal(),
    SunToHeat(),
    Utilization(),
    Episodes(),
    Verdicts(),
    Valuation(),
)

# By the name of the analysis' class.
Fits = Mapping[str, Any]
Partials = Mapping[str, Any]


def _name(analysis: Analysis) -> str:
    return type(analysis).__name__


def _types(analysis: Analysis) -> tuple[Any, ...]:
    """Its Fit and its Partial."""
    return get_args(vars(type(analysis))["__orig_bases__"][0])


@cache
def _stored_type(analyses: tuple[Analysis, ...], position: int) -> Any:
    return TypedDict("Stored", {_name(a): _types(a)[position] for a in analyses})  # type: ignore[operator]


def fits_codec() -> TypeAdapter:
    return adapter(_stored_type(ANALYSES, 0))


def _partials_codec() -> TypeAdapter:
    return adapter(list[_stored_type(ANALYSES, 1)])  # type: ignore[misc]


def pack_partials(partials: list[Partials]) -> bytes:
    return pack(_partials_codec(), partials)


def unpack_partials(stored: bytes) -> list[Partials]:
    return unpack(_partials_codec(), stored)


def requirements(plant: Plant) -> tuple[Requirement, ...]:
    """Which analyses a plant's sensors allow, and what would unlock the others."""
    rows = []
    for analysis in ANALYSES:
        by_array = [
            (key, analysis.missing(plant, array))
            for key, array in plant.arrays.items()
            if isinstance(analysis, Irradiance) or array.has_meter or not plant.meter_of(key)
        ]
        for key, parts in ((None, analysis.missing_at_site(plant)), *by_array):
            rows += [Requirement(key, title, in_words(needs) or None) for title, needs in parts.items()]
    return tuple(rows)


def _add_intervals(analysis: Analysis, block: Block, fit: object) -> None:
    """Once only, so that a block can be analysed after it was learnt from."""
    if _name(analysis) not in block.done:
        analysis.intervals(block, fit)
        block.done.add(_name(analysis))


def learn(block: Block, earlier: Fits | None, *, go_on: bool = False) -> tuple[Fits, bool]:
    """Fit what `earlier` still lacks. The second value says that no later baseline could add to it.

    To `go_on` to `analyse_block` with this block, no analysis may be passed over: their order matters.
    """
    last = max(at for at, analysis in enumerate(ANALYSES) if _types(analysis)[0] is not type(None))
    fits = {}
    for at, analysis in enumerate(ANALYSES):
        fit = fits[_name(analysis)] = analysis.fit(block, earlier[_name(analysis)] if earlier else None)
        if at < last and (go_on or analysis.informs_fits):
            _add_intervals(analysis, block, fit)
    return fits, all(analysis.is_final(fits[_name(analysis)]) for analysis in ANALYSES)


@dataclass(frozen=True)
class BlockResult:
    intervals: xr.Dataset
    daily: xr.Dataset
    partials: Partials
    held: list[Held]


def analyse_block(block: Block, fits: Fits, inherited: Sequence[Held] = ()) -> BlockResult:
    """`inherited` is what the block before it `held`. The block is used up."""
    block.inherited.extend(inherited)
    for analysis in ANALYSES:
        _add_intervals(analysis, block, fits[_name(analysis)])
    inner = block.without_margins()
    block.clear()
    partials = {_name(analysis): analysis.reduce(inner, fits[_name(analysis)]) for analysis in ANALYSES}
    return BlockResult(*inner.into_datasets(), partials, inner.held)


@dataclass(frozen=True)
class Analysed:
    """A plant's blocks, ready to be summarised. `last_data` is the epoch second of its last reading."""

    id: str
    plant: Plant
    daily: xr.Dataset
    partials: Sequence[Partials]
    fits: Fits
    last_data: int

    @cached_property
    def _kept(self) -> dict[Hashable, Any]:
        return {}

    def summary(self, period: Period | None = None) -> Summary:
        """For all stored data, or for a period."""
        site = DailyTable.of(self.daily, None)
        start, end = (period.start, period.end) if period else site.dates[[0, -1]].tolist()
        last = min(end, site.dates[-1].item())
        plant, fits = self.plant.on(last), fits_on(self.fits, self.plant, last)
        changes = self.plant.change_dates()
        states = [self.plant.on(day).arrays for day in (date.min, *changes)]
        era = np.searchsorted(np.array(changes, "datetime64[D]"), site.dates, "right")
        arrays = {
            key: ArrayRecord(
                key,
                array,
                DailyTable.of(self.daily, index),
                np.array([state[key].gross_area for state in states], float)[era],
                Results(),
            )
            for index, (key, array) in enumerate(plant.arrays.items())
        }
        summary = Summary({key: each.results for key, each in arrays.items()})
        about = About(
            self.id,
            plant.name,
            plant.latitude,
            plant.longitude,
            plant.timezone,
            plant.simulated,
            plant.credit,
        )
        last_data = datetime.fromtimestamp(self.last_data, plant.zone).isoformat()
        summary.add(Heading(about, __version__, Extent(start, end, last_data)))
        record = Record(plant, period, site, arrays, summary, self.plant, kept=self._kept)
        for analysis in ANALYSES:
            name = _name(analysis)
            analysis.summarise(record, [block[name] for block in self.partials], fits[name])
        summary.add(Requirements(requirements(plant)))
        return summary


def joined_days(tables: list[xr.Dataset]) -> xr.Dataset:
    """As xarray's concat and sortby, which take longer over a hundred small variables than all the rest.

    It empties the list, so that what nobody else holds is not in memory twice.
    """
    if len(tables) == 1:
        return tables.pop()
    arrays, columns = tables[0]["array"].to_numpy(), [dict(table.variables) for table in tables]
    names = sorted({str(name) for table in tables for name in table.data_vars})
    tables.clear()
    time = np.concatenate([own["time"].values for own in columns])
    order = slice(None) if (time[1:] > time[:-1]).all() else np.argsort(time)
    variables = {}
    for name in names:
        example = next(own[name] for own in reversed(columns) if name in own)
        absent = np.nan if example.dtype.kind == "f" else 0
        pieces = [
            own.pop(name).data
            if name in own
            else np.full((*example.shape[:-1], own["time"].size), absent, example.dtype)
            for own in columns
        ]
        variables[name] = np.concatenate(pieces, axis=-1)[..., order]
    return dataset(variables, arrays, time[order])
