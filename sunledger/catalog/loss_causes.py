"""The table of loss causes: the lines of the account of lost heat, in the order in which they are booked."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Cause:
    """`advice` says what to do, and `check` how to tell the cause from those that look like it.

    An `outage` is heat lost with the array, or a part, out of action. What is lost `on_purpose` is no fault,
    and what is not `avoidable` cannot be won back by a repair.
    """

    title: str
    advice: str
    check: str
    outage: bool = False
    on_purpose: bool = False
    avoidable: bool = True


_FULL_STORE = "A full store looks the same: compare with the store's temperature or the controller's log."

CAUSES = {
    "shed": Cause(
        title="Heat shed on purpose",
        advice="Nothing is broken. More demand or a larger store would use this heat.",
        check="The plant's signal, its store temperature or its logbook says that the heat was not wanted.",
        on_purpose=True,
        avoidable=False,
    ),
    "tracker": Cause(
        title="Trackers off the sun",
        advice="Check the trackers' drive and controller.",
        check="Trackers are also turned away against overheating or storm: look in the controller's log.",
        outage=True,
    ),
    "stagnation": Cause(
        title="Stagnation",
        advice="Check the pump, the controller and the loop's pressure.",
        check=_FULL_STORE,
        outage=True,
    ),
    "snow": Cause(
        title="Snow or frost on the collectors",
        advice="Clear the snow if that is safe, or wait for the thaw.",
        check="A pump that fails in a frost looks the same: see whether the glass is free.",
        outage=True,
        avoidable=False,
    ),
    "pump_off": Cause(
        title="Pump not running",
        advice="Check the pump, its power supply and the controller.",
        check=_FULL_STORE,
        outage=True,
    ),
    "late_start": Cause(
        title="Pump starts late",
        advice="Check the controller's timer, its switch-on difference and its collector sensor.",
        check="A timer starts the pump at the same hour each day; a wrong threshold does so at the same sun. A "
        "logger's clock that is fast looks like a timer.",
        outage=True,
    ),
    "early_stop": Cause(
        title="Pump stops early",
        advice="Check the controller's timer, its switch-off difference and its temperature limits.",
        check="A timer stops the pump at the same hour each day; a full store does so sooner on sunnier days.",
        outage=True,
    ),
    "cycling": Cause(
        title="Pump cycling",
        advice="Widen the controller's switching difference, or lower the flow.",
        check="A flow signal that drops out looks the same: listen to the pump, or log its relay. "
        "So do the short trial runs with which a controller feels the temperature of tubes, which are no fault.",
        outage=True,
    ),
    "circulation": Cause(
        title="Circulation without gain",
        advice="Check that the controller is not set to manual, and check its sensors and the check valve.",
        check="Night cooling and frost protection look the same: see whether the controller has them on.",
    ),
    "freeze_protection": Cause(
        title="Oil kept moving at night",
        advice="Thermal oil must circulate so that it does not freeze: do not stop the pump.",
        check="Less may be lost with a lower night flow or temperature, if the oil's freezing point allows it.",
        avoidable=False,
    ),
    "shade": Cause(
        title="Shade",
        advice="Look for trees, buildings or other things that shade the field.",
        check="Shade follows the sun's position and spares overcast hours: visit at the time that the map shows.",
    ),
    "part_out": Cause(
        title="Part of the field out",
        advice="Look for a shut valve or air in a row.",
        check="A flow meter that reads low, or another fluid, looks the same: in sun, a row that is out is far "
        "hotter than the others, and if none is, check the meter, the fluid and both thermometers.",
        outage=True,
    ),
    "insulation": Cause(
        title="Heat loss too high",
        advice="Look for wet or missing insulation, broken glass, and tubes that have lost their vacuum.",
        check="This loss grows with the fluid's temperature and not with the sun: a thermal camera shows where. "
        "An air sensor that reads high, as indoors, looks the same.",
    ),
    "optics": Cause(
        title="Less light absorbed",
        advice="Look for dirt, mist or damage on the glass and the absorbers.",
        check="A pyranometer that reads high, or an outlet's thermometer that has slipped, looks the same: clean a "
        "few collectors and compare their rise in temperature with the others'.",
    ),
    "shortfall": Cause(
        title="Low yield of unknown cause",
        advice="Look at the field in sun for dirt, shade, air and shut rows, then check the sensors.",
        check="More sunny days will show whether it follows the sun's position, the temperature or the light.",
    ),
    "dirt": Cause(
        title="Dirt",
        advice="Clean the glass if the heat is worth more than the cleaning.",
        check="Dirt builds up slowly and goes with rain or cleaning; ageing does not go.",
    ),
    "ageing": Cause(
        title="Ageing",
        advice="Compare the rate with the collectors' warranty.",
        check="A drifting pyranometer looks the same: have it recalibrated.",
        avoidable=False,
    ),
    "wind": Cause(
        title="Wind, beyond the certificate",
        advice="A windbreak may pay on an exposed site.",
        check="This loss grows with wind speed times the fluid's temperature above the air.",
        avoidable=False,
    ),
    "remainder": Cause(
        title="Not explained",
        advice="Heat is missing for no known cause. Pipes and the sensors' errors explain a few per cent. More may "
        "be old dirt, heat shed on purpose, or a certificate that does not fit the field.",
        check="Give pipe_loss and pipe_volume in the plant file, and have pyranometer and heat meter checked.",
        avoidable=False,
    ),
}
