"""Scenes, regions, surfaces and sources: immutable, and checked when they are made."""
