"""A formula as a tree: its value, derivative and domain, and the bridge to SymPy."""
