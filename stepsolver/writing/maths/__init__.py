"""Numbers and formulas as LaTeX: numerals, notation, chains and line breaking."""
