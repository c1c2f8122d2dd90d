"""Tables as files. CSV and the workbook hold numbers to compute with; Markdown and LaTeX hold sheets to read."""
