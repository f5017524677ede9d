"""What do a library's own captions and accepted readings teach?"""
