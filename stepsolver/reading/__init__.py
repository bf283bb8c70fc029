"""Formulas, points, constraints and options, as people type them."""
