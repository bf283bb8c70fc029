"""Direction rules, a file each. descent/methods.py lists them."""
