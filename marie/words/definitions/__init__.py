"""What do the statements of lexicon/words/, and of users, add to WordNet?"""
