"""The population equations, for all trajectories at once.

Arrays by age have the shape (ages, trajectories), or (ages, 1) where every trajectory shares them.
Numbers are in billions and weights in grams, so biomass and catch are in thousand tonnes (kt).
"""
