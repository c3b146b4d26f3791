"""Storing what a source gives, once the gate has checked it."""
