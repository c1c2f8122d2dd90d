"""Load an analysis with its draws, and turn questions into weighted trajectories."""
