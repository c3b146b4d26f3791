"""The engine's one exception."""


class EngineError(ValueError):
    """A method cannot answer for this input. The message gives the cause and the remedy."""
