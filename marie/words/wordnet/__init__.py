"""WordNet, compiled at build time and mapped into memory."""
