"""Tests a verdict against the function as it was typed. It can only refute, and shares no code with the provers.

A quick search in floats finds a suspect point, and the working precision confirms it. Every loop has a fixed count.
"""
