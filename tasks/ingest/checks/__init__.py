"""What can be odd about a vintage, beside the one that it follows.

Each limit lies beyond the worst case among the real vintages that the tests load: FRED-MD's, the
Philadelphia Fed's and the Bundesbank's. One odd value is no matter for the gate, because it may be
true: the run that uses it says so.
"""
