"""Learning which senses captions mean."""
