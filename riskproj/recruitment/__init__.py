"""Fit and evaluate stock-recruit curves for all draws at once.

Every curve has the parameters `a`, a number of recruits, and `b`, a spawning biomass, and some a power `c`. Series
have the shape (years, draws). Fits minimise the sum of squares of the residuals of log recruits.
"""
