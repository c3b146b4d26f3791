"""The real-time record: replaying the nowcast on old vintages, and scoring it."""
