"""Indexes: their definitions, and the nowcast that a run and a replay share."""
