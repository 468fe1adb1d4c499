"""What follows from the measurements without a collector model."""

from sunledger.catalog.variables.variable import Variable as V

HEAT_SOURCES = ("no_data", "power", "heat_counter", "flow", "pump_at_rest")

INTERVALS = {
    "solar_zenith": V("degree", "apparent solar zenith angle at mid-interval", method="point"),
    "solar_azimuth": V("degree", "solar azimuth at mid-interval, from north", method="point"),
    "dni_extra": V("W m-2", "extraterrestrial normal irradiance"),
    "surface_tilt": V("degree", "tilt of the collector plane", method="point"),
    "surface_azimuth": V("degree", "azimuth of the collector plane, from north", method="point"),
    "rotation": V("degree", "tracker rotation: measured, or else ideal"),
    "ideal_rotation": V("degree", "tracker rotation that follows the sun", method="point"),
    "aoi": V("degree", "angle of incidence at mid-interval", method="point"),
    "heat": V("W m-2", "net heat rate per gross area"),
    "heat_source": V("1", "where most of the heat figure came from", flags=HEAT_SOURCES),
    "heat_coverage": V("1", "share of the interval with a heat figure"),
    "poa_coverage": V("1", "share of the interval with a good reading of the plane pyranometer"),
    "flow_heat": V("W m-2", "heat rate from flow and temperatures, where a meter gives `heat`"),
    "capacity_rate": V("W m-2 K-1", "mass flow times heat capacity, per gross area"),
    "pump_on": V("1", "share of the interval with the pump running"),
    "mean_temperature": V("degC", "mean of inlet and outlet temperature"),
    "mean_temperature_slope": V("K s-1", "change of mean temperature across the interval"),
    "implausible": V("1", "share of the interval in which a sensor of the array or the weather was flagged"),
}

DAILY = {
    "irradiation_kwh_m2": V("kWh m-2", "irradiation in the collector plane", method="sum"),
    "heat_kwh_m2": V("kWh m-2", "net heat per gross area", method="sum"),
    "heat_kwh": V("kWh", "net heat", method="sum"),
    "unplaced_heat_kwh": V(
        "kWh", "the part of the net heat whose time within the day is unknown", method="sum"
    ),
    "unplaced_paired_heat_kwh_m2": V("kWh m-2", "that heat, where its time has irradiance", method="sum"),
    "unplaced_paired_irradiation_kwh_m2": V("kWh m-2", "irradiation in the time of that heat", method="sum"),
    "estimated_heat_kwh": V("kWh", "heat estimated from a nominal flow and the pump's speed", method="sum"),
    "estimated_heat_coverage": V("1", "share of the day with estimated heat"),
    "efficiency": V("1", "heat over irradiation, in the time that has both"),
    "coverage": V("1", "share of the day with data for heat and irradiance, or what a small system has"),
    "heat_day_coverage": V("1", "share of the day with a heat figure"),
    "irradiance_day_coverage": V("1", "share of the day with irradiance"),
    "unknown_angle_share": V("1", "share of the logged daylight in which a tracker's angle is unknown"),
    "second_route_share": V("1", "share of the day's gains that did not come from the first heat meter"),
    "loop_step_seconds": V("s", "the step at which the loop was logged, if over 10 minutes"),
    "light_step_seconds": V("s", "the step at which irradiance was logged, if over 10 minutes"),
    "paired_heat_kwh_m2": V("kWh m-2", "net heat in intervals that have irradiance too", method="sum"),
    "paired_irradiation_kwh_m2": V("kWh m-2", "irradiation in intervals that have heat too", method="sum"),
    "pump_on_efficiency": V("1", "heat over irradiation while the pump ran"),
    "operating_hours": V("h", "time with the pump running", method="sum"),
    "operating_irradiation_kwh_m2": V("kWh m-2", "irradiation while the pump ran", method="sum"),
    "inlet_temperature_c": V("degC", "mean inlet temperature while the pump ran"),
    "outlet_temperature_c": V("degC", "mean outlet temperature while the pump ran"),
    "mean_temperature_c": V("degC", "mean fluid temperature while the pump ran"),
    "ambient_temperature_c": V("degC", "mean air temperature of the day"),
    "reduced_temperature": V("m2 K W-1", "mean (Tm − Ta) over mean irradiance while the pump ran"),
    "ghi_kwh_m2": V("kWh m-2", "global horizontal irradiation", method="sum"),
    "set_aside_share": V("1", "share of the day that is excluded, or with heat shed or trackers off the sun"),
    "day_hours": V("h", "length of the local day", method="sum"),
}
