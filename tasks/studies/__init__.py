"""Studies of an index or a series, which change no reading."""
