"""What went wrong in a file, gathered into a few sentences."""

from collections.abc import Sequence

import numpy as np

from sunledger.errors import ConfigError

LISTED = 8


class UnsettledError(ConfigError):
    """The files can be read in more than one way, and a setting of the source must say which."""

    def __init__(self, setting: str, why: str, choices: str) -> None:
        super().__init__(setting, why, choices)
        self.setting, self.why, self.choices = setting, why, choices

    def __str__(self) -> str:
        return f"{self.why}. Set {self.setting} = {self.choices}."


class Problems:
    """One sentence for each kind of fault, however many lines have it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._lines: dict[str, tuple[int, list[int], str]] = {}
        self._notes: dict[str, None] = {}

    def at(self, lines: Sequence[int] | np.ndarray, what: str, example: str = "") -> None:
        if len(lines):
            count, listed, first = self._lines.get(what, (0, [], example))
            self._lines[what] = count + len(lines), [*listed, *map(int, lines[:LISTED])][:LISTED], first

    def note(self, what: str) -> None:
        self._notes[f"{self.name}: {what}."] = None

    @property
    def lines_left_out(self) -> bool:
        return any(what.endswith("left out") for what in self._lines)

    def sentences(self) -> tuple[str, ...]:
        found = []
        for what, (count, listed, example) in self._lines.items():
            where = ", ".join(f"line {line}" for line in listed)
            more = f" and {count - len(listed):,} more" if count > len(listed) else ""
            shown = f" ({example[:40]!r})" if example else ""
            found.append(f"{self.name}: {where}{more}{shown}: {what}.")
        return (*found, *self._notes)
