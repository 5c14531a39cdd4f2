"""The compiled engine. Importing any module here but `cache` loads Numba."""
