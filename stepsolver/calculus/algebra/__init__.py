"""Equations and inequalities in several unknowns, held as SymPy expressions."""
