"""Step blocks of trajectories through a timeline, computing what scenarios share only once."""
