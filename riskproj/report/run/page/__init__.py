"""Web pages that open offline and can be mailed: one file, with its styles, figures and script inside."""
