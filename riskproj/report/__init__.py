"""Turn results into terminal tables, files, figures and pages."""
