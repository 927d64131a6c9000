"""Everything that numba compiles. `hybridlib.textbook` is the same method in plain NumPy."""
