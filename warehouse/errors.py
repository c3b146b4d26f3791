"""The warehouse's one exception."""


class WarehouseError(Exception):
    """The warehouse cannot do this. The message gives the cause and the remedy."""
