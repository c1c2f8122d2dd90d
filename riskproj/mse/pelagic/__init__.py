"""South African sardine and anchovy under OMP-08 and its kin: May surveys, revised TACs, seasons and bycatch."""
