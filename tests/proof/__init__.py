"""A proof reader: it takes a page of LaTeX and checks every link of every chain as printed.

Only `problems` and `faults` import stepsolver. The reader sees the text alone, so it cannot share a printer's mistake.
"""
