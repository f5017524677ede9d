"""Which system wrote these records, and what do they say of each picture? formats.txt has the answers.

JSON, a table's rows -> json_records -+
                                      +-> tree -> paths, filters, notation -> mapping -> rows
XML -> xml_stream    -> xml_records  -+
"""
