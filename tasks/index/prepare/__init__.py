"""From a snapshot's levels to the changes that a method is fitted to."""
