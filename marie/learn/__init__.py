"""What do accepted parses teach? Counts, weights and tagger rules."""
