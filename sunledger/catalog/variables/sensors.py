"""The sensors a plant file can name, with canonical unit and plausible range."""

from dataclasses import replace
from enum import IntEnum

from sunledger.catalog.variables.variable import Variable as V


class Quality(IntEnum):
    """The values of each `<sensor>_flag`. Only GOOD values reach the intervals.

    The last two mark the mean of an energy that was summed over a long period: its first sample, and the rest.
    NumPy compares bytes with a member's `value` ten times as fast as with the member.
    """

    NO_DATA = 0
    GOOD = 1
    BELOW_RANGE = 2
    ABOVE_RANGE = 3
    FAULT_VALUE = 4
    PERIOD_START = 5
    PERIOD_REST = 6


PERIOD_FLAGS = (Quality.PERIOD_START, Quality.PERIOD_REST)


# Thermopiles read a few W/m² below zero at night; cloud edges lift a minute's mean above the solar constant.
_SUN = (-30.0, 1800.0)
_FLUID = (-45.0, 300.0)

WEATHER_SENSORS = {
    "ambient_temperature": V("degC", "air temperature", (-60, 60), standard_name="air_temperature"),
    "wind_speed": V("m s-1", "wind speed", (0, 60), standard_name="wind_speed"),
    "wind_direction": V(
        "degree", "wind direction, from north", (0, 360), standard_name="wind_from_direction"
    ),
    "relative_humidity": V("1", "relative humidity", (0, 1.05), standard_name="relative_humidity"),
    "ghi": V("W m-2", "global horizontal irradiance", _SUN),
    "dni": V("W m-2", "direct normal irradiance", (-30, 1420)),
    "dhi": V("W m-2", "diffuse horizontal irradiance", (-30, 1100)),
    "longwave": V("W m-2", "long-wave irradiance from the sky", (40, 700)),
}

ARRAY_SENSORS = {
    "inlet_temperature": V("degC", "inlet temperature", _FLUID),
    "outlet_temperature": V("degC", "outlet temperature", _FLUID),
    "volume_flow": V("m3 s-1", "volume flow", (-1e-5, 2e-4)),
    "mass_flow": V("kg s-1", "mass flow", (-0.01, 0.2)),
    "power": V("W", "heat rate, as logged", (-3000, 3000)),
    "heat_counter": V("kWh", "heat counter at the end of the interval", (0, 1e12), method="point"),
    "pump": V("1", "pump signal (above 0 is on)", (0, 100)),
    "poa_global": V("W m-2", "global irradiance in the collector plane", _SUN),
    "poa_global_2": V("W m-2", "global irradiance in the collector plane, second sensor", _SUN),
    "poa_beam": V("W m-2", "beam irradiance in the collector plane", (-30, 1420)),
    "poa_diffuse": V("W m-2", "diffuse irradiance in the collector plane", (-30, 1100)),
    "shaded": V("1", "share of the time with shade on the array", (0, 1)),
    "tracker_angle": V("degree", "tracker rotation", (-90, 90)),
    "shedding": V("1", "signal that heat is shed on purpose (above 0 is on)", (0, 100)),
    "store_temperature": V("degC", "temperature of the store that the array charges", _FLUID),
    "absorber_temperature": V("degC", "absorber temperature", (-60, 350)),
    "glass_temperature": V("degC", "cover glass temperature", (-60, 150)),
    "box_temperature": V("degC", "temperature of the back of the box", (-60, 150)),
}

# Their plausible range is per m² of gross area.
PER_AREA = frozenset({"volume_flow", "mass_flow", "power"})

ROW_OUTLET = "outlet_of_"


class WithRows(dict[str, V]):
    """A table that also knows `outlet_of_<row>` for any row, and the variables that go with a sensor."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(like(str(name)))

    def __missing__(self, name: str) -> V:
        if name not in self:
            raise KeyError(name)
        own = self[like(name)]
        return replace(own, long_name=f"{own.long_name}, of a row")


def like(name: str) -> str:
    """The variable whose unit and limits hold for this one: itself, or for a row's outlet the array's."""
    if not name.startswith(ROW_OUTLET):
        return name
    suffix = name.rpartition("_")[2]
    return "outlet_temperature" + (f"_{suffix}" if suffix in SUFFIXES else "")


SUFFIXES = ("flag", "flagged", "logged")
SENSORS = WithRows(WEATHER_SENSORS | ARRAY_SENSORS)
SENSOR_FLAGS = {
    f"{name}_flag": V("1", f"quality of {name}", flags=tuple(quality.name.lower() for quality in Quality))
    for name in SENSORS
}
