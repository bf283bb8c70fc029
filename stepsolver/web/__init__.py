"""The page of `stepsolve serve`: a thin front on the table of tasks."""
