"""Turn an input file of NOAA's projection program AGEPRO into an analysis file.

`sections`, `case`, `recruitment` and `bootstrap` read AGEPRO's files, `translate` and `harvest` restate them as the
tables of an analysis, and `importing` writes the result. Where AGEPRO's manual and its program (version 4.2)
disagree, the program is followed, because it made the results that users have.
"""
