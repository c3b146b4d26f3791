"""HTML pages that need no network: the monthly report, a diagnosis and a forecast."""
