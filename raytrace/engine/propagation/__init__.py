"""Kernels that take a ray to its next event. They alone write `Job.step`."""
