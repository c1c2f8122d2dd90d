"""What SAM, WHAM, FLR and Lowestoft files share: a stock by year and age, its units, and ICES's usual forecast."""
