"""How are the word vectors and the model of the likely set fitted?"""
