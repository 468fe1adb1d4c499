"""The `[arrays.<id>.power_check]` table of a plant file."""

from pydantic import Field

from sunledger.catalog.schema import Table


class PowerCheckOptions(Table):
    """The three parts of the ISO 24194 safety factor: pipe losses, measurement uncertainty, all else."""

    pipes: float = Field(0.99, ge=0.5, le=1)
    uncertainty: float = Field(0.93, ge=0.5, le=1)
    others: float = Field(0.98, ge=0.5, le=1)

    @property
    def safety_factor(self) -> float:
        """Their product, rounded to two places."""
        return round(self.pipes * self.uncertainty * self.others, 2)
