"""The Zarr store: layout, safe writes and the record of ingested files."""
