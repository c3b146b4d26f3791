"""From a grid of cells to series, one layout a module."""
