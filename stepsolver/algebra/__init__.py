"""Polynomials, roots, matrices, elimination, Newton's method, and the signs of expressions."""
