"""What can be odd about a vintage, beside the one that it follows.

Each limit lies beyond the worst case among the real vintages that the tests load: FRED-MD's, the
Philadelphia Fed's and the Bundesbank's. The gate lets a single odd value pass, because it may be
true. The run that uses it reports it as an outlier.
"""
