"""Read and write users' files safely: encodings, TOML, checked settings and all-or-nothing output."""
