"""Weights, probabilities, limits and their Monte Carlo error. Nothing here knows about fish."""
