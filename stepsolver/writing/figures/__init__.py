"""Working out and drawing the figure. All but `chart` needs the `documents` extra."""
