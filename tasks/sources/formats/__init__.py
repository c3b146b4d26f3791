"""File formats, one a module, and the choice between them."""
