"""The methods, one a module."""
