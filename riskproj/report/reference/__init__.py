"""Reference points as text, as a figure of the yield curve, and as a page."""
