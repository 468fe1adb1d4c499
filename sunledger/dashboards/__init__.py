"""Stored results to HTML, PDF, CSV and JSON."""
