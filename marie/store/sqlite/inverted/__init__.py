"""How postings are laid out, written and merged. postings.py reads them."""
