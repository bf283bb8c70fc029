"""Stationary points, Lagrange multipliers, the KKT conditions and convexity."""
