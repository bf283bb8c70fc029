"""Keys for problem sets, the generator and the marker."""
