"""How likely is each thing that a caption mentions to be in the picture?"""
