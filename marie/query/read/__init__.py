"""What does the query ask? From the typed text to patterns."""
