"""Kernels for what happens to a ray at a face."""
