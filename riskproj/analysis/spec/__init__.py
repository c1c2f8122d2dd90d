"""The analysis file as written: its tables, keys and types. What needs the draws is checked in `model`."""
