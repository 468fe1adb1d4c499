"""A collector, as its certificate describes it."""

from typing import Literal

from sunledger.catalog.schema import Table


class Collector(Table):
    name: str = "unnamed collector"
    reference_area: Literal["gross", "aperture"]
    eta0_b: float | None = None
    eta0_hem: float | None = None
    kd: float | None = None
    a1: float
    a2: float = 0.0
    a5: float | None = None
    slope_length: float | None = None
    b0: float | None = None
    iam_angles: tuple[float, ...] | None = None
    iam: tuple[float, ...] | None = None
    iam_transversal: tuple[float, ...] | None = None
    iam_longitudinal: tuple[float, ...] | None = None
