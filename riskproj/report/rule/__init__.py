"""The working of a harvest rule, for reading."""
