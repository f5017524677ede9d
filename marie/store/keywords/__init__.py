"""What keyword mode asks of a store: a record's words as written, and queries of Whoosh's over them."""
