"""How the limit responds to variables, survey results, readings of the method and the number of draws."""
