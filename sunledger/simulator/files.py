"""A scenario as a plant file and yearly CSV files in a workspace."""

import json
import re
from pathlib import Path

import polars as pl

from sunledger.catalog.variables.sensors import ROW_OUTLET, WEATHER_SENSORS
from sunledger.errors import ConfigError
from sunledger.simulator.logger import INSTRUMENTS, RENAMED_FLOW, RENAMED_UNIT, simulate
from sunledger.simulator.meter import meter_readings
from sunledger.simulator.rows import row_names
from sunledger.simulator.satellite import satellite_file
from sunledger.simulator.scenario import Scenario
from sunledger.simulator.truth import FLUID, FULL_FLOW_KG_S_M2, fluid_of, max_angle

_OF_THE_CIRCUIT = ("inlet_temperature", "outlet_temperature", "volume_flow", "power")
_MARK = "# Simulated by sunledger. No figure of this plant was measured."
_METER_FILE = "simulated_meter.csv"
_SATELLITE = "simulated-satellite.json"


def write_plant(workspace: Path, plant_id: str, scenario: Scenario) -> Path:
    """Write `plants/<id>.toml`, whose path is returned, and `data/<id>/simulated-<year>.csv`.

    An earlier simulation of the same id is replaced, and files that stay the same are not touched.
    A plant file that the simulator did not write is never replaced.
    """
    if not re.fullmatch(r"[A-Za-z0-9][\w-]{0,63}", plant_id):
        raise ConfigError(f"{plant_id!r} cannot name a plant. Use letters, digits, - and _.")
    path, folder = workspace / "plants" / f"{plant_id}.toml", workspace / "data" / plant_id
    try:
        if path.exists() and not path.read_bytes().startswith(_MARK.encode()):
            raise ConfigError(f"{path} exists and is not a simulation. Choose another id.")
        table = simulate(scenario)
        written = set()
        local_time = (
            pl.col("time").dt.replace_time_zone("UTC").dt.convert_time_zone(scenario.climate.timezone)
        )
        for (year,), rows in table.group_by(local_time.dt.year().alias("year"), maintain_order=True):
            written.add(_write(folder / f"simulated-{year}.csv", _csv(rows)))
        for stale in set(folder.glob("simulated-[0-9][0-9][0-9][0-9].csv")) - written:
            stale.unlink()
        if scenario.meter:
            _write(folder / _METER_FILE, meter_readings(scenario).write_csv())
        else:
            (folder / _METER_FILE).unlink(missing_ok=True)
        if scenario.satellite_bias is not None:
            _write(folder / _SATELLITE, satellite_file(scenario))
        return _write(path, plant_file(plant_id, scenario))
    except OSError as error:
        raise ConfigError(f"{error.filename or folder}: cannot be written ({error.strerror}).") from None


def _csv(rows: pl.DataFrame) -> str:
    return rows.write_csv(datetime_format="%Y-%m-%dT%H:%M:%SZ")


def _write(path: Path, text: str) -> Path:
    content = text.encode()
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return path


def plant_file(plant_id: str, scenario: Scenario) -> str:
    climate = scenario.climate
    source = ', source = "logger"' if scenario.meter else ""
    sensors = {
        name: f'{name} = {{ column = "{name}", unit = "{INSTRUMENTS[name].unit}"{source} }}'
        for name in scenario.logged
    }
    rows = [sensors.pop(name).removeprefix(ROW_OUTLET) for name in row_names(scenario)]
    if scenario.renamed_on:
        later = f'{{ column = "{RENAMED_FLOW}", unit = "{RENAMED_UNIT}", from = {scenario.renamed_on} }}'
        sensors["volume_flow"] = f"volume_flow = [{sensors['volume_flow'].partition(' = ')[2]}, {later}]"
    weather = [sensors.pop(name) for name in scenario.logged if name in WEATHER_SENSORS]
    circuit, others = "arrays.main", []
    if second := scenario.second_alone:
        circuit, light = "meters.field", sensors.pop("poa_global_second", "").replace("_second", "", 1)
        own = [sensors.pop(name) for name in list(sensors) if name not in _OF_THE_CIRCUIT]
        others = ["", "[arrays.main.sensors]", *own, "", *_array("second", second)]
        others += ["", "[arrays.second.sensors]", light, "", "[meters.field]", 'arrays = ["main", "second"]']
        others.append("run_separately = false")
    meter = []
    if scenario.meter:
        name = "power" if scenario.meter == "energy_per_day" else "heat_counter"
        sensors[name] = f'{name} = {{ column = "heat", unit = "kWh", source = "meter" }}'
        meter = [
            "[sources.meter]",
            f'files = "data/{plant_id}/{_METER_FILE}"',
            f"timezone = {_quote(climate.timezone)}",
            "",
        ]
    lines = [
        _MARK,
        *(f"# {line}" for line in _planted(scenario)),
        f"name = {_quote(scenario.name)}",
        "simulated = true",
        f"latitude = {climate.latitude}",
        f"longitude = {climate.longitude}",
        f"timezone = {_quote(climate.timezone)}",
        f"commissioned = {scenario.start}",
        "",
        "[sources.logger]",
        f'files = "data/{plant_id}/simulated-*.csv"',
        'stamp = "start"',
        "",
        *meter,
        "[weather]",
        *weather,
        "",
        *_array("main", scenario),
        *others,
        "",
        f"[{circuit}.fluid]",
        f"density = {json.dumps(fluid_of(scenario).density)}",
        f"heat_capacity = {json.dumps(fluid_of(scenario).heat_capacity)}",
        "",
        f"[{circuit}.sensors]",
        *sensors.values(),
        *(["", "[arrays.main.row_outlets]", *rows] if rows else []),
    ]
    if scenario.satellite_bias is not None:
        lines += [
            "",
            "[sources.satellite]",
            f'files = "data/{plant_id}/{_SATELLITE}"',
            'weather = "open-meteo"',
        ]
    return "\n".join(lines) + "\n"


def _array(key: str, scenario: Scenario) -> list[str]:
    panel, equator = scenario.panel, 180 if scenario.climate.latitude > 0 else 0
    litres = FULL_FLOW_KG_S_M2 * scenario.gross_area / FLUID.density_at(scenario.inlet_temperature) * 3.6e6
    if scenario.tracked:
        plane = [f"tracker = {{ axis_tilt = 0, axis_azimuth = 180, max_angle = {max_angle(scenario)} }}"]
    else:
        plane = [
            f"tilt = {scenario.tilt}",
            f"azimuth = {equator if scenario.azimuth is None else scenario.azimuth}",
        ]
    plane += [f"nominal_flow = {litres:.1f}"] if scenario.small else []
    if panel.catalog_id:
        collector = [f"aperture_area = {scenario.gross_area * panel.aperture_share:.2f}"]
        collector += [f"collector = {_quote(panel.catalog_id)}"]
    else:
        collector = [
            "",
            f"[arrays.{key}.collector]",
            f"name = {_quote(panel.name)}",
            'reference_area = "gross"',
        ]
        collector += [f"{name} = {getattr(panel, name)}" for name in ("eta0_b", "kd", "b0", "a1", "a2", "a5")]
        if scenario.concentrating:
            collector += ['kind = "concentrating"', f"concentration = {panel.concentration}"]
    lines = [f"[arrays.{key}]", f"gross_area = {scenario.gross_area}", *plane, *collector]
    if scenario.enlarged_on:
        area = scenario.gross_area * (1 + scenario.enlarged_by)
        lines += ["", f"[[arrays.{key}.changes]]", f"from = {scenario.enlarged_on}", f"gross_area = {area}"]
    return lines


def _planted(scenario: Scenario) -> list[str]:
    """The truth, to hold the results against."""
    return [
        f"Seed {scenario.seed}. Optics start at {scenario.condition:.0%} of the certificate and lose "
        f"{scenario.ageing:g} % a year; a3 is {scenario.a3:g} J/(m3 K).",
        f"Dirt takes {scenario.soiling:g} % a day until it rains.",
        *(f"Fault: {fault.kind} from {fault.start} for {fault.days:g} days." for fault in scenario.faults),
    ]


def _quote(text: str) -> str:
    """JSON's escapes are valid in TOML, which also forbids a bare DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
