"""Read and check an analysis file, run it, and return typed results.

`spec` is the file as written, `engine` steps blocks of trajectories through a timeline, and `model` turns
the first into steps for the second. The modules beside them each answer one kind of question.
"""
