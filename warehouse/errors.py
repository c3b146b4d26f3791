"""The warehouse's exceptions."""


class WarehouseError(Exception):
    """The warehouse cannot do this. The message gives the cause and the remedy."""


class BusyError(WarehouseError):
    """Another command holds the writer's lock."""


class InUseError(WarehouseError):
    """The published copy cannot be replaced, as on Windows while another program has it open."""
