"""What captions does this file hold? Tables, photos and sidecars, and keeping a library in step with them.

a file   -> detect -> containers, tables, formats -> columns -> rows -> identity -+
                                                                                  +-> sync
a folder -> folders -> sidecars, containers -> xmp, iptc, exif -> photos ---------+
"""
