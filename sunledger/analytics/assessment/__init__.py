"""What a collector would yield in a climate, how collectors compare, and what was utilizable."""

from sunledger.analytics.assessment.critical import critical_irradiance, klein_utilizability, utilizability

__all__ = ["critical_irradiance", "klein_utilizability", "utilizability"]
