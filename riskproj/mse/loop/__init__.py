"""The steps that close the loop: surveys, decisions and hauls, added to an analysis's own timeline.

What is seen and decided goes into a `Year`, with years counted from 0 and masses in tonnes. A decision reads surveys,
landings and earlier TACs, and never the stock itself.
"""
