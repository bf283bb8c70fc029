"""Working out and drawing the figure. Everything here needs the `documents` extra."""
