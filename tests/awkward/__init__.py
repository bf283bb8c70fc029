"""Seeded problems built from awkward parts, each judged by NumPy. `python -m tests.awkward` runs many."""
