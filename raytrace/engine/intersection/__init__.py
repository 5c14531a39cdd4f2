"""Kernels that find what a ray meets next. They alone write `Job.hit`."""
