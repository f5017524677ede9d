"""Every limit on input, each well above real use. Past one, that item alone is refused."""

ID_CHARACTERS = 4_096
CAPTION_CHARACTERS = 50_000  # text, title, keywords and date together
FIELDS_CHARACTERS = 1_000_000  # a record's other columns and its image address, as JSON
FIELDS_NESTING = 100

QUERY_CHARACTERS = 2_000
QUERY_WORDS = 120
QUERY_CHOICES = 64  # the alternatives that a query's "or"s multiply out to
UNIFICATION_STEPS = 5_000  # bindings tried for one query on one caption; past it, the search says so
DEFINITION_CHARACTERS = 2_000  # one statement about a word
VOCABULARY_BYTES = 50_000_000  # a file of definitions, SKOS or keywords

HITS_PER_REQUEST = 100_000  # in one answer of the HTTP API; page through more with `offset`

ROW_CHARACTERS = 4_000_000  # one line of a file, or one record of JSON
COLUMNS = 5_000  # of a table, or of one record of JSON
EMPTY_LINES = 2_000_000  # one after another in a file
NESTING = 128  # of JSON and XML; above FIELDS_NESTING, so that every export reads back
DECOMPRESSED_BYTES = 200_000_000  # what any gzip or xlsx file may unpack to,
DECOMPRESSED_RATIO = 100  # or this many times its size, if that is more
METADATA_BYTES = 16_000_000  # a sidecar, or a block of metadata in a photo
PICTURE_PIXELS = 300_000_000
