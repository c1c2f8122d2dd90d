"""Turn the tables of an analysis file into steps for the engine, noting every problem on the way."""
