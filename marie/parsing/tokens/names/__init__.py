"""Finds the designations, people, places and other names among a sentence's tokens."""
