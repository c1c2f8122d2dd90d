"""Catch options, the decision table and the Kobe matrix, as text and as a page."""
