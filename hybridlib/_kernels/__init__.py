"""Everything that numba compiles. `hybridlib.textbook` does the same work in plain NumPy.

The cache is keyed on the source of this package, so a kernel may use code and constants from
nowhere else. Read `compilation` and `simd` first.
"""
