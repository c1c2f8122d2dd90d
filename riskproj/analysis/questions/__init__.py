"""What can be asked of a study: limits, tables, predictions, years, advice and sensitivity."""
