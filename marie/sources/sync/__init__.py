"""What must change for a library to be in step with its sources?"""
