"""A package, so that it is found before the `tests` that a peer of the benchmark installs."""
