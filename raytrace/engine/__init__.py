"""Straight flight, the ray equation, interface events, and the result."""
