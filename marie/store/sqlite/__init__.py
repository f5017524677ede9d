"""A library in a folder: one SQLite file, with its transactions, its postings and its snapshots."""
