"""What does a meaning look like as a scene graph?"""
