"""The steps of the pipeline, and everything that touches the outside world."""
