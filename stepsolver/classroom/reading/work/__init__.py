"""A student's work: from a file to plain text, then to chains of equations, then to values with their names."""
