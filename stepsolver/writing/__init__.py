"""Records in, documents out. The maths is built once, as LaTeX; the wording lives in the templates."""
