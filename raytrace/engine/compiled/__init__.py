"""The compiled engine. Importing any module here but `cache`, `snapshot` and `start` loads Numba."""
