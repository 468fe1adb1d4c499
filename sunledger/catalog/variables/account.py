"""What the account of lost heat stores."""

from sunledger.catalog.variables.variable import Variable as V

INTERVALS = {"potential_heat": V("W m-2", "heat rate of a sound field that is run sensibly")}

WORKING = {
    "potential_as_turned": V("W m-2", "potential heat with the tracker as it stood"),
    "usual_temperature": V("degC", "the mean fluid temperature at which the field usually delivers"),
    "shed": V("1", "the plant did not want the heat"),
    "held_back": V("1", "the field gave less on purpose, even if its pump ran"),
    "starts": V("1", "starts of the pump in the interval"),
    "cycling": V("1", "the pump went on and off in short cycles"),
}

_BOOKED = {
    "shed": "heat shed on purpose",
    "tracker": "heat lost with the tracker off the sun",
    "pump_off": "heat lost with the pump at rest all day, or between two runs",
    "late_start": "heat lost before the pump's first run of the day",
    "early_stop": "heat lost after the pump's last run of the day",
    "cycling": "heat lost with the pump in short cycles",
    "circulation": "heat lost by circulation in the dark or in weak sun",
}
# Cause of a loss -> its daily variable.
BOOKED = {cause: f"lost_{cause}_kwh_m2" for cause in _BOOKED}

_SUMS = {
    "potential_kwh_m2": "potential heat in the time that can be judged",
    "judged_heat_kwh_m2": "net heat in the time that can be judged",
    "excluded_potential_kwh_m2": "potential heat in the time that the logbook excludes",
    "excluded_heat_kwh_m2": "net heat in the time that the logbook excludes",
    "doubtful_potential_kwh_m2": "potential heat in the time whose readings are in doubt",
    "doubtful_heat_kwh_m2": "net heat in the time whose readings are in doubt",
    "gap_potential_kwh_m2": "potential heat in the time without a heat figure",
    "working_absorbed_kwh_m2": "light absorbed in judged time with the pump running and heat to be gained",
    "cycling_absorbed_kwh_m2": "light absorbed in judged time with the pump in short cycles",
    "held_back_absorbed_kwh_m2": "light absorbed in judged time with the running field held back on purpose",
    "missed_absorbed_kwh_m2": "light absorbed in judged time with the pump at rest and heat to be gained",
    "shed_by_tracker_kwh_m2": "the part of the heat shed on purpose that trackers turned away",
    **{BOOKED[cause]: meaning for cause, meaning in _BOOKED.items()},
}

DAILY = {name: V("kWh m-2", meaning, method="sum") for name, meaning in _SUMS.items()} | {
    "judged_sun_share": V("1", "share of the day that can be judged, weighted by the sun's height"),
    "blind_sun_share": V("1", "share of the day with neither heat nor weather, weighted by the sun's height"),
    "usual_temperature_c": V("degC", "usual operating temperature, at which a resting field is judged"),
    "first_run_hour": V("h", "when the pump first ran with heat to be gained, after mean solar midnight"),
    "last_run_hour": V("h", "when the pump last ran with heat to be gained, after mean solar midnight"),
    "missed_hours": V("h", "judged time with the pump at rest and heat to be gained", method="sum"),
    "missed_wind_exposure": V(
        "km h K s-1", "`wind_exposure` of that time, at the usual temperature", method="sum"
    ),
    "cooling_hours": V("h", "judged time with the pump running and no heat to be gained", method="sum"),
    "pump_starts": V("1", "starts of the pump that the logger's step shows", method="sum"),
}
