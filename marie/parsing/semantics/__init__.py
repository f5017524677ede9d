"""What does a tree mean?"""
