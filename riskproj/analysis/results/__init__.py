"""The whole answer of each command: its questions worked out, with their review."""
