"""Penalty, barrier and multiplier methods: a constrained problem as a sequence of free ones."""
