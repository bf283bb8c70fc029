"""Text in, values out. Nothing that a user types is evaluated as code."""
