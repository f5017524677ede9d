"""The search page and the JSON API: a read-only front on a Library."""
