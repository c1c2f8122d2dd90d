"""What SAM, FLR and Lowestoft files share: a stock as tables by year and age, its units, and ICES's usual forecast."""
