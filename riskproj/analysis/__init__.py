"""Read and check an analysis file, run it, and return typed results.

`spec` is the file as written, `engine` steps blocks of trajectories through a timeline, and `model` turns
the first into steps for the second. `study` loads the whole, `questions` asks things of it, `review` warns and
describes, and `results` puts together the answer of each command.
"""
