"""Which captions mention these concepts? The store, concept postings and the keyword index."""
