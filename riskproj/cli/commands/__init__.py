"""One module for each command, named after it, with a function `command` and an `EXAMPLE` for its help.

A module imports the rest of the package inside its function, so that `--help` answers at once.
"""
