"""Turn the output of other programs into ordinary analyses."""
