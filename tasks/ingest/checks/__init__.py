"""What can be odd about a vintage, beside the one that it follows.

Each limit lies beyond the worst case among the real vintages that the tests load: FRED-MD's, the
Philadelphia Fed's and the Bundesbank's. One odd value is no matter for the gate, because it may be
true: the run that uses it says so.
"""

from tasks.ingest.checks.common import Doubt
from tasks.ingest.checks.losses import find_losses
from tasks.ingest.checks.newest import find_copied_month, find_leaps
from tasks.ingest.checks.rewrites import find_rewrites

__all__ = ["Doubt", "find_copied_month", "find_leaps", "find_losses", "find_rewrites"]
