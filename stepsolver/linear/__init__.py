"""Linear programs, in exact fractions."""
