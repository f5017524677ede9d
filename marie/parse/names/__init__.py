"""Finds the designations, people, places and other names among a sentence's tokens."""

from marie.parse.names.recogniser import recognise

__all__ = ["recognise"]
