"""The report of a closed-loop test."""
