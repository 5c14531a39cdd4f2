"""Kernels that every stage shares, and the records that they work on."""
