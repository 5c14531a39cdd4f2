"""Plain Python that feeds the kernels and runs them."""
