"""Ageing: the trends of optical efficiency, heat loss and delivered heat, and the pyranometer behind them."""

from sunledger.analytics.ageing.pyranometer import PyranometerCheck, check_pyranometer, undo_drift
from sunledger.analytics.ageing.results import Ageing
from sunledger.analytics.ageing.trend import estimate_ageing

__all__ = ["Ageing", "PyranometerCheck", "check_pyranometer", "estimate_ageing", "undo_drift"]
