"""Which caption does a photo or its sidecar hold?"""
