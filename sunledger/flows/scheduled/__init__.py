"""Unattended runs: Prefect's server and runner, the report server, and notifications."""
