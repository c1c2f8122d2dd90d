"""Hold posterior draws as arrays, and read them from the files that samplers write."""
