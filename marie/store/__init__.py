"""What does the library hold? The SQLite file, its transactions and its snapshots."""
