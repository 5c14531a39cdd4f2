"""Curves, shapes, the Earth's frame, and the boundary map."""
