"""Descents and line searches. They turn a Problem into records of every intermediate, and hold no prose."""
