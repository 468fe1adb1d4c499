"""Stored results to HTML, PDF, CSV and JSON."""

from sunledger.dashboards.assets import asset_files
from sunledger.dashboards.audit import audit_files
from sunledger.dashboards.documents import period_pdf
from sunledger.dashboards.fleet import fleet_files
from sunledger.dashboards.guarantee import power_check_files
from sunledger.dashboards.plant import plant_files
from sunledger.dashboards.view import Output, PlantView

__all__ = [
    "Output",
    "PlantView",
    "asset_files",
    "audit_files",
    "fleet_files",
    "period_pdf",
    "plant_files",
    "power_check_files",
]
