"""The steps of one index's run: fetch, read the inputs, assess, and save."""
