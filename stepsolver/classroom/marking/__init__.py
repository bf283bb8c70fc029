"""Marking one script."""
