"""The page of penalty."""
