"""How steps run: plainly, on Prefect or on Dask; and the server, the schedule and events."""
