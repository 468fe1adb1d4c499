"""A sensor's fault brings no finding on the field. The truth is planted in the real years."""

import pytest

from tests.monitoring import signal_faults as planted
from tests.monitoring.spells import lost_kwh


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        pytest.param("fhw", 3023, id="the loss fades at noon"),
        pytest.param("condat", 3012, id="one turn is hidden by clouds"),
    ],
)
def test_every_day_of_a_register_that_overflows_is_left_out(name, seed):
    trial = planted.overflow(name, seed)
    assert lost_kwh(trial.run()) <= lost_kwh(trial.run(sound=True))


@pytest.mark.parametrize(("name", "seed"), [("fhw", 3009), ("condat", 3000)])
def test_thermometers_in_fahrenheit_are_no_thermosiphon(name, seed):
    kinds = {f.kind for f in planted.fahrenheit(name, seed).run().findings()}
    assert "sensor_disagreement" in kinds
    assert "thermosiphon" not in kinds


@pytest.mark.parametrize("seed", [600, 601])
@pytest.mark.parametrize("name", ["fhw", "condat"])
def test_a_thermometers_substitute_value_is_no_loss(name, seed):
    trial = planted.fixed_value(name, seed)
    run, sound = trial.run(), trial.run(sound=True)
    assert "fixed" in {f.cause for f in run.findings()}
    assert lost_kwh(run) <= lost_kwh(sound)
