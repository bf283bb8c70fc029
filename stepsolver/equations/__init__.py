"""The solutions of a system of equations, derived as one would by hand."""
