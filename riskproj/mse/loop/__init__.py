"""The steps that close the loop: surveys, decisions and hauls, added to an analysis's own timeline.

They keep what happens in the run's records under (name, year), with years counted from 0 and masses in tonnes.
A decision reads surveys, landings and earlier TACs from there, and never the stock itself.
"""
