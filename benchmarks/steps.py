"""The real years as loggers of an instant would have kept them: false alarms, and planted losses that are found.

    python -m benchmarks.steps

Each step is tried with readings taken a few minutes early and late, which catch other clouds. The rule was set on
smaller shifts. Data: sunpeek-exampledata (CC BY-SA 4.0).
"""

from tests.monitoring.losses import alarms, with_loss
from tests.monitoring.real import FIVE, YEARS, real_year
from tests.monitoring.runs import of_instants

LOSS, STEPS, SHIFTS, ONSETS = 0.08, (5, 10, 15, 30, 60), (-4, -3, 3, 4), ("05-20", "06-20", "07-20", "08-20")


def main() -> None:
    print("| Minutes | Sound years with an alarm | Losses found |\n|---|---|---|")
    for step in STEPS:
        false, found = [], []
        for name, year in YEARS.items():
            plant, minutes = real_year(name, FIVE, fine=True)
            for shift, onset in zip(SHIFTS, ONSETS, strict=True):
                table, start = minutes.shift(shift).iloc[::step], f"{year}-{onset}"
                sound = alarms(of_instants(plant, table))
                spoilt = alarms(of_instants(plant, with_loss(table, start, LOSS)))
                false.append(bool(sound))
                found.append(any(f.open for f in spoilt) and not any(f.open for f in sound))
        print(f"| {step} | {sum(false)} of {len(false)} | {sum(found)} of {len(found)} |", flush=True)


if __name__ == "__main__":
    main()
