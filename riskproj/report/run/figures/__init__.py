"""The figures of a report. Each function yields its plots, or none if the analysis has nothing for it to show."""
