"""The South African procedures for sardine and anchovy: OMP-08, OMP-04, OMP-14, and two areas."""
