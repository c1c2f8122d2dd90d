"""The tables of `riskproj advice`: catch options, the decision table and the Kobe matrix."""
