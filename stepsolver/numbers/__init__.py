"""Exact and decimal numbers, elementary functions, intervals and signs."""
