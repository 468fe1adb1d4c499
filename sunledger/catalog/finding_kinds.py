"""The table of finding kinds: what each says, what it invalidates, and what shows that it is over."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from sunledger.catalog.loss_causes import CAUSES
from sunledger.catalog.signals import (
    AIR,
    ESTIMATE,
    FLOW,
    HEAT,
    LIGHT,
    METERS,
    POTENTIAL,
    PYRANOMETERS,
    ROWS,
    TEMPERATURES,
    TRACKER,
    Signals,
)


@dataclass(frozen=True)
class Text:
    """One sentence to act on, and one of evidence. `monitoring.findings.wording` lists their fields."""

    message: str
    evidence: str


@dataclass(frozen=True, kw_only=True)
class Kind:
    """One row of the table.

    `texts` are by cause, with None for a kind that has one. `together` is what several sensors did at once.
    A kind that `discredits` keeps its intervals out of fits and trends; with `doubts`, the measured heat or
    irradiance is itself in doubt. While one that `withholds` stands, its array is not judged.
    An episode is over after more than `quiet_days` without it; if it `needs_sun`, only sunny days count.
    A `continuous` one is over with its last interval, and an `unbroken` one at its first break.
    A `primary` kind is never the effect of another.
    It `shows` in these signals, beside the finding's own sensor. One that shows `by_the_hour` is lost in daily
    means. `title` is for a kind whose key is no name for an operator.
    """

    texts: Mapping[str | None, Text]
    quiet_days: int = 3
    needs_sun: bool = False
    continuous: bool = False
    unbroken: bool = False
    discredits: bool = False
    doubts: bool = False
    withholds: bool = False
    loses_heat: bool = False
    primary: bool = False
    statistic: Literal["mean", "max", "median"] = "mean"
    together: str | None = None
    shows: tuple[Signals, ...] = (HEAT, TEMPERATURES, FLOW)
    by_the_hour: bool = False
    title: str = ""


def _against(reference: str) -> Text:
    return Text(
        f"{{Sensor}} disagrees with {reference}: check both for dirt, snow, shade and alignment.",
        f"It read {{size:.0f}} % {{above}} {reference} in good light on {{days}}.",
    )


_NOT_LOST = "Heat that no other meter gives is unknown, and not lost."


def _dead(witness: str) -> Text:
    """Heat that creeps along a blocked loop can deceive these witnesses."""
    return Text(
        "{Sensor} shows nothing while the field seems to run: check it, and see on site that the fluid moves. "
        + _NOT_LOST,
        f"It showed nothing for {{time}}. It stayed still even when {witness}.",
    )


def _mistake(remedy: str) -> Text:
    return Text(remedy + "{confirm}", "{note}")


_SETUP_ERRORS: dict[str | None, Text] = {
    "orientation": _mistake(
        "The data contradict {key} = {stated}: measure it, and expect about {suggested}."
    ),
    "latitude": _mistake(
        "The sun's path fits the other hemisphere: set {key} = {suggested}, north positive."
    ),
    "longitude": _mistake(
        "Noon comes at the wrong time: set {key} to about {suggested}, east positive, or else correct the "
        "logger's clock or the source's timezone and stamp."
    ),
    "clock": _mistake(
        "Noon comes at the wrong time: set {key} = {suggested}, or else correct the logger's clock, the "
        "source's stamp or the longitude."
    ),
    "tracker_sign": _mistake(
        "The tracker's angle is logged with the other sign: set {key} = {suggested}, which turns it round."
    ),
    "horizontal_sensor": _mistake(
        "The pyranometer lies flat, and not in the collectors' plane: move {key} to {suggested}."
    ),
    "sensor_plane": _mistake(
        "The pyranometer is not in the collectors' plane: align it, or remove {key} and name a horizontal one."
    ),
    "swapped": _mistake(
        "Inlet and outlet are swapped: exchange their columns, so that {key} is {suggested}."
    ),
    "shared_meter": _mistake(
        "Two arrays name one meter, so each is given the heat of both: move {key} to a table [{suggested}] "
        "that lists the arrays."
    ),
    "row_shade": _mistake(
        "The field is shaded in low sun as rows shade each other: set {key}, to about {suggested}, with "
        "row_spacing and the collector's slope_length."
    ),
    "row_spacing": _mistake("The rows shade each other in low sun: set {key}, to about {suggested} m."),
    "heat_factor": _mistake(
        "The heat is off by one factor from the first day: check {key} (about {suggested} would fit), the "
        "fluid, the meter and its unit, and that all of the field has flow."
    ),
    "light_factor": _mistake(
        "The light is off by one factor from the first day: check the calibration of {key} (its readings "
        "times {suggested} would fit), and the collector's optical efficiency."
    ),
}


def _named(cause: str, what: str, evidence: str) -> dict[str | None, Text]:
    """Low yield with a cause from the account, which also says what to do."""
    return {cause: Text(f"{what} {CAUSES[cause].advice}", f"{evidence} {CAUSES[cause].check}")}


_AT_REST = "No flow for {time} with heat to be had: {size:.0f} % of those days' potential{note}"
_DROPS_OUT = "{Sensor} drops to 0 now and then while the field runs: check its wiring, and the loop for air."
_FALSE_PAUSES = "It showed nothing for {time}, in short pauses that the other sensors do not bear out."
_RESTING = (
    "Its column had about {value:.4g} night after night, on {days}, which the other sensors do not bear out."
)
_SHORT = "On {days}, {size:.0f} % of the potential heat was missing{note}"

# The kinds that discredit are the bits of the stored `discredited`, in this order: add new ones last.
KINDS = {
    "data_gap": Kind(
        texts={
            "sensor": Text(
                "{Sensor} gave no readings: check its cable and its logger channel.",
                "No readings for {time}. Whenever the logger ran, its other sensors had some.",
            ),
            "overdue": Text(
                "A reading of {sensor} is overdue: read the meter, or check how its readings are passed on.",
                "No reading for {time}, which is over twice its usual pause.",
            ),
            "source": Text(
                "The logger{source} recorded nothing: look for the missing files, and check its power and "
                "connection.",
                "No readings at all{of_source} for {time}; what the field did then is unknown, not zero.",
            ),
        },
        continuous=True,
        unbroken=True,
        primary=True,
        together="gave no readings",
        shows=(HEAT, TEMPERATURES),
    ),
    "stuck_sensor": Kind(
        texts={
            None: Text(
                "{Sensor} is stuck at one value: check the sensor and its wiring, and distrust what "
                "rests on it.",
                "It read {value:.4g} {unit} for {time}, after moving freely in the days before.",
            ),
            "source": Text(
                "The logger{source} repeated one row for hours, which was left out: check its connection to the "
                "controller.",
                "Its thermometers and other sensors stopped at once, for {time}.",
            ),
        },
        quiet_days=1,
        continuous=True,
        discredits=True,
        doubts=True,
        primary=True,
        statistic="median",
        together="froze",
        shows=(HEAT,),
    ),
    "implausible_value": Kind(
        texts={
            None: Text(
                "{Sensor} gave impossible readings, which were left out: check the sensor, its wiring "
                "and its unit.",
                "Readings out of range, or fault values, in intervals that add up to {time}.",
            ),
            "sun": Text(
                "{Sensor} showed light that the sun's position rules out, which was left out: check the "
                "sensor, and whether the logger holds or fills in values.",
                "It read about {value:.0f} W/m² with the sun too low for that, for {time}.",
            ),
            "junk": Text(
                "{Sensor} is broken, and all its readings of this time were left out: check the sensor, "
                "its wiring and its unit.",
                "So many readings were impossible that those between them are no measurements, for {time}.",
            ),
            "spikes": Text(
                "{Sensor} has spikes, which were left out: check its terminals, its cable's shield and its "
                "logger channel.",
                "It leapt away and back, with nothing to explain that, in intervals that add up to {time}.",
            ),
            "dark": Text(
                "{Sensor} showed darkness by day, which was left out: check its wiring, and that nothing "
                "covers it.",
                "It read 0 between bright readings or while the field gained heat, in intervals that add up to "
                "{time}.",
            ),
            "angle": Text(
                "{Sensor} is far off the sun while the field gains as if it were not, and was left out: check "
                "the angle's encoder, sign and unit, and whether its own row is stuck.",
                "For hours the field gained more than any sky gives at the logged angle. With the dull days "
                "around, the angle of {days} was left out.",
            ),
            "copy": Text(
                "{Sensor} repeats the inlet's readings, and was left out: check which column and which logger "
                "channel each of the two has.",
                "Both read exactly the same for {time}, though they moved and the pump ran.",
            ),
            "held": Text(
                "{Sensor} keeps its last value while the pump rests, which was left out: have the logger write 0 "
                "then, and not fill in from the last reading.",
                "It repeated one value for {time}, also in nights in which the field cannot have run so.",
            ),
            "polled": Text(
                "{Sensor} is read only every few hours or days, and was left out: log it at least hourly, and do "
                "not fill in from the last reading.",
                "It held each value for about {value:.0f} hours and then leapt, for {time}.",
            ),
            "repeated": Text(
                "The logger{source} repeats earlier days, which was left out: look for a file that was copied, "
                "and export without filling gaps.",
                "Its thermometers and light were exactly those of a day in the week before, for {time}.",
            ),
            "overflow": Text(
                "{Sensor} turns negative at its highest, and was left out: read it from a wider or an unsigned "
                "register, or in a larger unit.",
                "It leapt from a high gain to as high a loss, and back. With the days around, its readings of "
                "{days} were left out.",
            ),
            "fixed": Text(
                "{Sensor} gives a fixed value now and then, which was left out: check its terminals, and what the "
                "controller writes when it gets no reading.",
                "It leapt to {value:.1f} °C, held that exactly and leapt back, for {time} in all.",
            ),
            "outage": Text(
                "{Sensor} failed together with the loop's thermometers, and was left out: check their "
                "device's supply and its link to the logger. The heat of that time is unknown, and not lost.",
                "It and those thermometers gave a fixed value or none, for {time}.",
            ),
            "indoors": Text(
                "{Sensor} seems to hang indoors, and was left out: name one that is outdoors, in a ventilated "
                "shield.",
                "It stayed above 15 °C for two weeks of midwinter, and read about {value:.0f} °C on {days}.",
            ),
            "too_warm": Text(
                "{Sensor} reads warmer than any climate at this season, and was left out: check its unit, its "
                "column and its wiring.",
                "It read about {value:.0f} °C on {days}.",
            ),
            "backwards": Text(
                "{Sensor} reads backwards, which was left out: check its direction and wiring, and the check "
                "valve. If only the sign has changed, add an entry with scale = -1 from that date.",
                "The flow was negative for {time}.",
            ),
        },
        quiet_days=14,
        primary=True,
        together="gave impossible readings",
        title="Impossible readings",
        shows=(HEAT,),
        by_the_hour=True,
    ),
    "clock_shift": Kind(
        texts={
            None: Text(
                "The logger's clock is about {size:.0f} minutes {fast}: set it, or correct the source's "
                "timezone and stamp.",
                "Daylight at {sensor} was logged {size:.0f} minutes {late} on {days}, with light in "
                "the night.",
            ),
            "heat": Text(
                "Heat and light seem to be logged by clocks that differ: set them alike, or correct the timezone "
                "and stamp of the source with the heat. Mind summer time.",
                "The heat followed passing clouds about {size:.0f} minutes {late}, and a field takes under 30. "
                "That puts {days} in doubt.",
            ),
        },
        needs_sun=True,
        discredits=True,
        shows=(LIGHT, HEAT),
        by_the_hour=True,
    ),
    "sensor_disagreement": Kind(
        texts={
            "poa_global_2": _against("the second pyranometer"),
            "ghi": _against("what the horizontal pyranometer implies"),
            "components": _against("the sum of direct and diffuse light in that plane"),
            "closure": Text(
                "{Sensor} disagrees with direct plus diffuse light: check the radiometers for dirt, and that the "
                "tracker and the shade follow the sun.",
                "It read {size:.0f} % {above} their sum in good light on {days}.",
            ),
            "sun": Text(
                "{Sensor} reads more than the sun can give: check its sensitivity in the logger, and its unit.",
                "For hours it read about {size:.0f} W/m², which is more than above the atmosphere. With the dull "
                "days around, that puts {days} in doubt.",
            ),
            "night": Text(
                "{Sensor} shows {value:.0f} W/m² in the dark, which was taken off all its readings: set its zero, "
                "or give its offset in the plant file.",
                "It did so all night on {days}. A sound one shows next to nothing.",
            ),
            "heat": Text(
                "More heat was measured than sunlight fell: check the pyranometer, the flow meter and the "
                "gross area.",
                "Heat was {size:.0f} % above the irradiation on {days}.",
            ),
            "certificate": Text(
                "The field seems to gain far more than its collectors can: check the flow meter, the pyranometer, "
                "and each thermometer with its unit.",
                "Heat and heat loss together were {size:.0f} % above the most that it can absorb, on {days}.",
            ),
            "yield": Text(
                "The field seems to gain more than it can: check the pyranometer for dirt or shade, and the "
                "heat measurement.",
                "It turned {size:.0f} % more of the measured light into heat than is normal for it, on {days}.",
            ),
        },
        needs_sun=True,
        discredits=True,
        doubts=True,
        shows=(LIGHT, POTENTIAL),
        title="Sensors disagree",
    ),
    "satellite_disagreement": Kind(
        texts={
            None: Text(
                "{Sensor} disagrees with an estimate from afar for months: check it for dirt, shade, "
                "alignment and its calibration factor.",
                "It read {size:.0f} % {above} {note} in monthly sums, over {days}.",
            )
        },
        shows=(ESTIMATE,),
    ),
    "heat_meter_mismatch": Kind(
        texts={
            "unlit": Text(
                "The heat meter shows heat in the dark, so the field cannot be judged by it: check whether it sits "
                "behind a store, or counts another heater too.",
                "It gained {value:.1f} kWh/m² on several nights a week, over {days}.",
            ),
            None: Text(
                "The heat meter and flow × temperature rise disagree: check both, and the fluid that the "
                "meter is set to.",
                "The meter read {size:.0f} % {above} flow × temperature rise on {days}.",
            ),
        },
        needs_sun=True,
        discredits=True,
        doubts=True,
        shows=(METERS, FLOW, TEMPERATURES),
    ),
    "tracker_off_sun": Kind(
        texts={
            None: Text(
                "The tracker did not face the sun: unless it was turned away on purpose, check its drive and "
                "controller.",
                "It was {size:.0f}° from its ideal angle on average, for {time}.",
            )
        },
        discredits=True,
        loses_heat=True,
        shows=(TRACKER, POTENTIAL),
        by_the_hour=True,
    ),
    "stagnation": Kind(
        texts={
            None: Text(
                "The field stood hot in the sun with no flow: check the pump, the controller and whether the "
                "store was full.",
                "No flow in good sun for {time}, at up to {value:.0f} °C.",
            ),
            "no_run": Text(
                "The pump did not run for days while the field stood hot: check the pump, the controller and "
                "whether the store was full.",
                "No flow all day, and stagnation for {time}, at up to {value:.0f} °C.",
            ),
            "pump_on": Text(
                "The field stood hot although the pump was switched on: check that it turns, and the loop for "
                "air, low pressure or a shut valve.",
                "The collector stayed far above its inlet for {time}, at up to {value:.0f} °C.",
            ),
        },
        needs_sun=True,
        loses_heat=True,
        statistic="max",
        shows=(TEMPERATURES, FLOW, HEAT),
        by_the_hour=True,
    ),
    "night_circulation": Kind(
        texts={
            None: Text(
                "Fluid circulated at night and lost heat: unless that was night cooling, check controller and "
                "check valve.",
                "Flow for {time} with the sun below the horizon.",
            ),
            "freeze_protection": Text(
                f"The oil circulated at night and lost heat. {CAUSES['freeze_protection'].advice}",
                "Flow for {time} with the sun below the horizon.",
            ),
            "weak_sun": Text(
                "The pump ran in sun too weak to heat the fluid: check the controller's sensors and its "
                "switching difference.",
                "Flow for {time} with no heat to be had.",
            ),
        },
        loses_heat=True,
        shows=(FLOW, HEAT, TEMPERATURES),
        by_the_hour=True,
    ),
    "thermosiphon": Kind(
        texts=dict.fromkeys(
            ("apart", "alike"),
            Text(
                "Both pipes stay warm at night without flow: look at the check valve, since the store may be "
                "losing heat through the field.",
                "They held {value:.0f} K above the air for {time}. Such flow is too slow for the meter, so its "
                "cost is not known. Sensors next to a warm store look the same: feel the pipes outdoors at dawn.",
            ),
        ),
        quiet_days=7,
        loses_heat=True,
        shows=(TEMPERATURES, FLOW),
        by_the_hour=True,
    ),
    "endless_shedding": Kind(
        texts={
            None: Text(
                "{Sensor} says day and night that no heat is wanted: check it, and any store_limit. If that is "
                "true, enter the period in the logbook.",
                "It said so without a break on {days}. A fault of the field would pass for shed heat in that time.",
            )
        },
        loses_heat=True,
        title="Heat shed without a break",
    ),
    "short_cycling": Kind(
        texts={
            None: Text(
                f"The pump goes on and off in short cycles. {CAUSES['cycling'].advice}",
                "It started {value:.0f} times a day, and cycled for {time}. " + CAUSES["cycling"].check,
            )
        },
        needs_sun=True,
        loses_heat=True,
        shows=(FLOW, TEMPERATURES, HEAT),
        by_the_hour=True,
    ),
    "low_yield": Kind(
        texts={
            "own": Text(
                "The field delivered less than it usually does: look for dirt, snow, air or a shut-off row.",
                "It turned {size:.0f} % less of the light into heat than is normal for it, on {days}.",
            ),
            "sudden": Text(
                "The field's output dropped suddenly: look for air, a shut-off row, dirt or a changed sensor.",
                "It turned {size:.0f} % less of the light into heat than just before, on {days}.",
            ),
            "certificate": Text(
                "The field delivered far less than its certificate: look for dirt, air, a shut-off row, or a "
                "wrong sensor.",
                "On {days}, {size:.0f} % of the light it should absorb is missing from the heat, beyond wind "
                "and ageing.",
            ),
            "step": Text(
                "The field's heat fell suddenly and has stayed down: look for a shut-off row, air or broken "
                "glass. If a sensor was changed, enter it in the logbook.",
                "On {days} it delivered {size:.0f} % less than on the same dates of sound years, in like weather.",
            ),
            "fell_back": Text(
                "The field's output dropped, but only to a level that it had before. If a sensor was cleaned or "
                "changed, enter it in the logbook. If not, look for air, a shut-off row or dirt.",
                "It turned {size:.0f} % less of the light into heat than just before, on {days}. The data cannot tell "
                "whether the better time was true, so no loss is booked.",
            ),
            "peers": Text(
                "The array fell behind those built like it: look for air, a shut-off row, dirt or a wrong meter.",
                "On {days} it delivered {size:.0f} % less than it used to against the others.",
            ),
            "readings": Text(
                "The meter gained far less than usual for the sun: check pump, controller and meter, unless the "
                "heat was not wanted.",
                "Between readings that span {days}, it gave {size:.0f} % less than is usual in such sun.",
            ),
            "readings_low": Text(
                "The meter gained far less than the potential: look for air, dirt, a shut-off row or a full store.",
                "Over {days} about {size:.0f} % was missing by {note}, more than the uncertainty explains.",
            ),
            "readings_idle": Text(
                "The meter stood still on several good days: unless the store was full, check pump and meter.",
                "By {note}, {days} without heat had about {size:.0f} % of their month's potential.",
            ),
            "satellite_low": Text(
                "A month's heat was far below its potential: look for air, dirt, a shut-off row or a full store.",
                "Over {days} about {size:.0f} % was missing by {note}, more than its error explains.",
            ),
            "satellite_idle": Text(
                "The field gave no heat on several good days: unless the store was full, check pump and controller.",
                "By {note}, {days} without heat had about {size:.0f} % of their month's potential.",
            ),
            "idle": Text(
                "The pump rested in strong sun: unless the store was full, check pump and controller.",
                "No flow for {time}, at {value:.0f} W/m².",
            ),
            "no_run": Text(
                "The pump moved no heat for longer than dull weather explains: unless snow lay or the store was "
                "full, check pump and controller.",
                "No operation on {days} in a row, on which a clear sky gives {value:.1f} kWh/m² a day. No "
                "irradiance is measured, so the cost is not known.",
            ),
            **_named("pump_off", "The pump rested in good sun, from a fault or for a full store.", _AT_REST),
            **_named("late_start", "The pump started late in the day.", _AT_REST),
            **_named("early_stop", "The pump stopped early, from a fault or for a full store.", _AT_REST),
            **_named("snow", "The field gave little heat in frost, as if under snow.", _SHORT),
            **_named("shade", "Heat is missing when the sun is in one part of the sky.", _SHORT),
            **_named("part_out", "The same part of the heat is missing in all weather.", _SHORT),
            **_named("insulation", "The hotter the field runs, the more heat is missing.", _SHORT),
            **_named("optics", "The brighter the sun, the more heat is missing.", _SHORT),
            **_named("dirt", "The glass has grown dirty.", _SHORT),
            **_named("shortfall", "The field delivered less than it should.", _SHORT),
        },
        quiet_days=5,
        needs_sun=True,
        loses_heat=True,
        shows=(POTENTIAL, HEAT, FLOW, TEMPERATURES),
    ),
    "row_fault": Kind(
        texts={
            "starved": Text(
                "Row {note} gets too little flow: check its balancing valve and its strainer, and vent it.",
                "Its temperature rise was {value:.0f} % of its normal, against the other rows, on {days}.",
            ),
            "air_locked": Text(
                "Row {note} seems to have no flow: vent it, and check its valves and its thermometer's seat.",
                "Its temperature rise was {value:.0f} % of the other rows' on {days}, with the pump running.",
            ),
            "shaded": Text(
                "Row {note} gains less than the others: look for shade, dirt or broken glass on it.",
                "For two hours a day or more, its temperature rise was {value:.0f} % of its normal, on {days}.",
            ),
        },
        needs_sun=True,
        loses_heat=True,
        statistic="median",
        shows=(ROWS, FLOW),
        by_the_hour=True,
    ),
    "setup_error": Kind(
        texts=_SETUP_ERRORS,
        withholds=True,
        primary=True,
        shows=(HEAT, LIGHT, TEMPERATURES, TRACKER),
        by_the_hour=True,
        title="Mistake in the plant file",
    ),
    "impossible_ratio": Kind(
        texts={
            None: Text(
                "The field seems to deliver more than its collectors can: check the pyranometer for dirt or "
                "shade, the heat measurement and the air sensor, then exclude these days in the logbook.",
                "{note}",
            )
        },
        withholds=True,
        shows=(POTENTIAL, PYRANOMETERS),
        title="More heat than is possible",
    ),
    "sensor_drift": Kind(
        texts={
            None: Text(
                "{Sensor} is drifting: have it recalibrated, and enter the date in the logbook as a "
                "sensor swap.",
                "{note}",
            ),
            "either": Text(
                "Two pyranometers are moving apart: have both checked, and enter any recalibration in the "
                "logbook as a sensor swap.",
                "{note}",
            ),
        },
        shows=(PYRANOMETERS,),
    ),
    "interpolated": Kind(
        texts={
            "source": Text(
                "The logger's values are straight lines and no measurements, so they were left out: look for "
                "the outage behind them, and export without interpolation.",
                "All sensors{of_source} ran straight for {time}; what the field did then is unknown.",
            ),
            "sensor": Text(
                "{Sensor} is a straight line and no measurement, so it was left out: check its channel, "
                "and export without interpolation.",
                "It ran straight for {time}, while the logger's other sensors moved.",
            ),
        },
        quiet_days=0,
        continuous=True,
        primary=True,
        together="ran in straight lines",
        shows=(HEAT, TEMPERATURES),
        title="Interpolated readings",
    ),
    "dead_meter": Kind(
        texts={
            "meter": Text(
                f"{{Sensor}} shows nothing while the field runs: check it and its wiring. {_NOT_LOST}",
                "It showed nothing for {time}. It stayed still even when another meter showed operation.",
            ),
            "pump": _dead("the pump was on and the outlet was warmer than the inlet"),
            "temperatures": _dead("inlet and outlet moved as they do in operation"),
            "dropouts": Text(
                f"{_DROPS_OUT} The heat of those times is unknown, and not lost.",
                f"{_FALSE_PAUSES} Others may have gone unseen, so the days around are not judged.",
            ),
            "dropouts_beside_power": Text(_DROPS_OUT, _FALSE_PAUSES),
            "sun": Text(
                "{Sensor} shows no heat on sunny days: see on site whether it is dead or the field stands. "
                "No other sensor can tell, so that heat is unknown.",
                "It showed nothing for {time}, with good sun.",
            ),
        },
        needs_sun=True,
        primary=True,
        shows=(FLOW, TEMPERATURES, HEAT),
        by_the_hour=True,
    ),
    "shaded_sensor": Kind(
        texts={
            None: Text(
                "{Sensor} is in shade at certain hours, which were left out: move it, or clear what "
                "shades it.",
                "It dropped by {size:.0f} % at the same time of day while the other signals showed sun, for {time}.",
            )
        },
        quiet_days=60,
        needs_sun=True,
        shows=(PYRANOMETERS, HEAT),
        by_the_hour=True,
    ),
    "noisy_sensor": Kind(
        texts={
            None: Text(
                "{Sensor} is noisy: check its terminals, its cable's shield and its transmitter.",
                "Its 10-minute means scattered by {size:.1f} K, day and night, on {days}.",
            )
        },
        discredits=True,
        doubts=True,
        primary=True,
        shows=(TEMPERATURES,),
        by_the_hour=True,
    ),
    "thermometer_offset": Kind(
        texts={
            None: Text(
                "The outlet's thermometer reads about {size:.1f} K {above} the inlet's, which falsifies the heat: "
                "compare the two in one bath, and check their seats and wiring. A flow meter that shows flow "
                "while the pump rests looks the same.",
                "With steady flow in the dark, outlet − inlet was {size:.1f} K {above} what the field's heat "
                "loss gives, on {days}.",
            )
        },
        quiet_days=30,
        discredits=True,
        doubts=True,
        shows=(TEMPERATURES, FLOW),
        by_the_hour=True,
    ),
    "sunlit_air_sensor": Kind(
        texts={
            None: Text(
                "The air sensor is warmed by the sun, so the field is expected to give too much: put it in a "
                "ventilated shield.",
                "It followed passing clouds by {size:.0f} K for each 1,000 W/m², on {days}; air does by 1 to 3 K.",
            )
        },
        quiet_days=14,
        needs_sun=True,
        primary=True,
        discredits=True,
        shows=(AIR, PYRANOMETERS),
        by_the_hour=True,
    ),
    "cooling_in_sun": Kind(
        texts={
            None: Text(
                "The fluid seems to come back colder in full sun, so the heat cannot be told: unless the "
                "collectors are covered, check that both thermometers, of inlet and outlet, sit in their "
                "pockets and are not swapped, and the sign of a logged power.",
                "With flow in the sun, the field seemed to lose {size:.0f} W/m², on {days}.",
            )
        },
        needs_sun=True,
        primary=True,
        discredits=True,
        doubts=True,
        shows=(TEMPERATURES, HEAT, FLOW),
        by_the_hour=True,
        title="Outlet colder than inlet in sun",
    ),
    "clipped_sensor": Kind(
        texts={
            None: Text(
                "{Sensor} reads no higher than {value:.4g} {unit}, and those readings were left out: widen the "
                "range of its transmitter or its logger channel.",
                "It held exactly that value for {time}.",
            )
        },
        quiet_days=14,
        needs_sun=True,
        primary=True,
        statistic="median",
        shows=(HEAT,),
        by_the_hour=True,
        title="Sensor at the end of its range",
    ),
    "daily_gaps": Kind(
        texts={
            "sensor": Text(
                "{Sensor} is logged for only a part of each day: log it around the clock, also while the pump rests.",
                "No readings for {time}, in gaps that come night after night.",
            ),
            "source": Text(
                "The logger{source} records only a part of each day: log around the clock, also while the pump "
                "rests.",
                "No readings at all{of_source} for {time}, in gaps that come night after night. What the field did "
                "then is unknown, not zero.",
            ),
        },
        quiet_days=30,
        primary=True,
        shows=(HEAT, TEMPERATURES),
        by_the_hour=True,
        title="Gaps every day",
    ),
    "false_zero": Kind(
        texts={
            "offset": Text(
                "{Sensor} does not show 0 at rest, which was taken off all its readings: set its zero, or give its "
                "offset in the plant file.",
                _RESTING,
            ),
            "creep": Text(
                "{Sensor} shows flow at rest, which was taken as 0. Its readings in operation may be too high by as "
                "much: set its zero, or in the plant file give its offset, or a cut_off if its range begins there.",
                _RESTING,
            ),
        },
        quiet_days=14,
        primary=True,
        discredits=True,
        doubts=True,
        statistic="median",
        shows=(FLOW, HEAT, TEMPERATURES),
        by_the_hour=True,
        title="Meter off zero",
    ),
}

DISCREDITS = ("logbook", *(name for name, kind in KINDS.items() if kind.discredits))
DOUBTS = tuple(name for name, kind in KINDS.items() if kind.doubts)


def bits(*reasons: str) -> int:
    """The mask of `discredited` for some of DISCREDITS."""
    return sum(1 << DISCREDITS.index(reason) for reason in reasons)
