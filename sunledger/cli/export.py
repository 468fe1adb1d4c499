"""`sunledger export`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from sunledger.cli.common import WorkspaceDir, say
from sunledger.errors import ConfigError


def export(
    plant: str,
    /,
    *,
    workspace: WorkspaceDir = Path(),
    level: Literal["measured", "intervals", "daily"] = "daily",
    format: Literal["csv", "parquet", "netcdf"] | None = None,
    output: Annotated[Path | None, Parameter(name=["--output", "-o"])] = None,
    period: str | None = None,
) -> None:
    """Write one level of a plant as CSV, Parquet or NetCDF.

    Parameters
    ----------
    plant
        The plant's id.
    level
        Which stored level.
    format
        By default the ending of --output says, and else it is CSV.
    output
        The file to write; by default PLANT-LEVEL in the current folder.
    period
        Only these local days: 2017, 2017-05, 2017-W20, 2017-05-14 or 2017-04..2017-09.
    """
    from sunledger.catalog.period import parse_period
    from sunledger.flows import export as files
    from sunledger.workspace import open_workspace

    chosen = format or (files.FORMATS.get(output.suffix.lower()) if output else "csv")
    if chosen is None:
        raise ConfigError(f"--output {output}: end it in {', '.join(files.FORMATS)}, or give --format.")
    data = open_workspace(workspace).open(plant, level)
    if period:
        data = files.select(data, level, parse_period(period))
    suffix = next(suffix for suffix, name in files.FORMATS.items() if name == chosen)
    path = output or Path(f"{plant}-{level}{suffix}")
    files.export(data, level, chosen, path)
    say(f"Wrote {path}: {data.sizes['time']:,} time steps of {len(data.data_vars)} variables.")
