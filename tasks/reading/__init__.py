"""A stored reading: its type, its query and its words."""
