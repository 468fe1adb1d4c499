"""Collector models on bare arrays: °C, W/m², and heat per m² of the area the parameters refer to."""

from sunledger.analytics.models.convection import hollands_nusselt, wind_coefficients
from sunledger.analytics.models.dynamic import DynamicRun, Inertia, dynamic
from sunledger.analytics.models.iso9806 import Conditions, Terms, curve, efficiency, quasi_dynamic, terms
from sunledger.analytics.models.network import NetworkRun, capacity, network, network_absorbed

__all__ = [
    "Conditions",
    "DynamicRun",
    "Inertia",
    "NetworkRun",
    "Terms",
    "capacity",
    "curve",
    "dynamic",
    "efficiency",
    "hollands_nusselt",
    "network",
    "network_absorbed",
    "quasi_dynamic",
    "terms",
    "wind_coefficients",
]
