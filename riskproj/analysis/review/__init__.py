"""What a reviewer would say of a study: its problems, what looks unmeant, and what it assumes."""
