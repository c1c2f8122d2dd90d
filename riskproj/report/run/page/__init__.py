"""The page of a run and its controls: one file that opens offline, with its styles, figures and script inside."""
