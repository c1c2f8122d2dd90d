"""What all reports share: numbers, sheets, figures, files and the frame of a page."""
