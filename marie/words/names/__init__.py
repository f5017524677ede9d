"""What is known of names: the gazetteer that the build compiles, and the lists of lexicon/names."""
