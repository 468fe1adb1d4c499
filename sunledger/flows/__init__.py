"""The steps ingest, analyse and publish, their Dask fan-out and the Prefect flows."""
