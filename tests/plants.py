"""A small plant whose results can be worked out by hand.

10 m², cp = 4000 J/(kg K), 0.1 kg/s: every kelvin between inlet and outlet is 40 W/m².
"""

import csv
import json
import os
import socket
import sys

import numpy as np
import pandas as pd

from sunledger.cli import main

SUNLEDGER = [sys.executable, "-m", "sunledger"]
PLANT = """
name = "Roof"
latitude = 47
longitude = 15
timezone = "{zone}"

[sources.logger]
files = "data/{plant}/*.csv"
timezone = "UTC"
stamp = "{stamp}"

[weather]
ambient_temperature = {{ column = "air", unit = "degC" }}

[arrays.{array}]
gross_area = 10
tilt = 30
azimuth = 180
fluid = {{ density = [[20, 1000]], heat_capacity = [[20, 4000]] }}

[arrays.{array}.sensors]
inlet_temperature = {{ column = "inlet", unit = "degC" }}
outlet_temperature = {{ column = "outlet", unit = "degC" }}
mass_flow = {{ column = "flow", unit = "kg/s" }}
poa_global = {{ column = "sun", unit = "W/m2" }}
"""


def add_plant(workspace, plant="roof", zone="UTC", stamp="start", array="main"):
    path = workspace / "plants" / f"{plant}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(PLANT.format(plant=plant, zone=zone, stamp=stamp, array=array))
    return path


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def readings(start="2021-06-01", days=2, step=600, rise=10.0):
    """800 W/m² and flow from 08:00 to 14:00 UTC: 4.8 kWh/m² of sun a day, and 0.24 kWh/m² of heat per kelvin."""
    time = pd.date_range(start, periods=round(days * 86400 / step), freq=f"{step}s", name="time")
    day = (time.hour >= 8) & (time.hour < 14)
    columns = {"air": 20.0, "inlet": 40.0, "outlet": 40 + rise * day, "flow": 0.1 * day, "sun": 800.0 * day}
    return pd.DataFrame(columns, index=time).astype(np.float64)


def add_file(workspace, name, table, plant="roof", written=None):
    path = workspace / "data" / plant / name
    path.parent.mkdir(parents=True, exist_ok=True)
    table.to_csv(path, date_format="%Y-%m-%d %H:%M:%S")
    if written is not None:
        os.utime(path, (1.7e9 + written,) * 2)
    return path


def command(verb, workspace, *arguments):
    return main([verb, *map(str, arguments), "-w", str(workspace)])


def run(workspace, *arguments):
    assert command("run", workspace, *arguments) == 0


def daily_bytes(workspace, plant="roof"):
    return (workspace / "reports" / plant / "daily.csv").read_bytes()


def daily(workspace, column, plant="roof"):
    rows = csv.DictReader(daily_bytes(workspace, plant).decode("utf-8-sig").splitlines())
    return [float(row[column]) if row[column] else None for row in rows]


def summary(workspace, plant="roof"):
    return json.loads((workspace / "reports" / plant / "summary.json").read_text())


def snapshot(folder):
    """Content and time of every file, to show that nothing was written."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
