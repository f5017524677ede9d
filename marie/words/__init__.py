"""What can this word mean? WordNet, formats, spelling and the user's words."""
