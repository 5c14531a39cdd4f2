"""Questions that the tracer answers."""
