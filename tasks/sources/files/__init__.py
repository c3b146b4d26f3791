"""Reading files: bytes to a grid, a grid to series, and series to vintages."""
