"""What do a collection's unknown words stand for?"""
