"""The page of dual."""
