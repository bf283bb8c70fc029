"""From sections to a file: one module for each format."""
