"""How long parts last: the families of distribution, priors and posteriors, and observed lives.

The formulas write R for the survival function, H = -ln R for the cumulative hazard, M for the mean life and
MRL for the mean residual life.
"""
