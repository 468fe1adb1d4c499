"""One row of the table of variables."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Variable:
    """What a stored variable means. `flags` names the values 0, 1, 2…, and `masks` the bits 1, 2, 4…"""

    units: str
    long_name: str
    plausible: tuple[float, float] | None = None
    method: str = "mean"
    standard_name: str | None = None
    flags: tuple[str, ...] = ()
    masks: tuple[str, ...] = ()

    def attrs(self) -> dict[str, Any]:
        """The CF attributes."""
        attrs: dict[str, Any] = {"units": self.units, "long_name": self.long_name}
        if self.standard_name:
            attrs["standard_name"] = self.standard_name
        if self.flags:
            attrs |= {"flag_values": list(range(len(self.flags))), "flag_meanings": " ".join(self.flags)}
        elif self.masks:
            bits = [1 << bit for bit in range(len(self.masks))]
            attrs |= {"flag_masks": bits, "flag_meanings": " ".join(self.masks)}
        else:
            attrs["cell_methods"] = f"time: {self.method}"
        return attrs
