-- Library format 3. docs/library.md explains the design, and migrations.py updates older files.

-- What the user gave. ---------------------------------------------------------------------------

CREATE TABLE captions (
    position    INTEGER PRIMARY KEY,     -- the order of first arrival
    id          TEXT NOT NULL UNIQUE,
    text        TEXT NOT NULL,
    title       TEXT,
    keywords    TEXT,                    -- a JSON array
    date        TEXT,
    image       TEXT,                    -- bytes where a file's name is not Unicode
    fields      TEXT,                    -- a JSON object
    source      INTEGER REFERENCES sources,
    fingerprint TEXT,                    -- of what the source held when it was read
    digest      INTEGER NOT NULL,        -- CRC-32 of the text, to find a text's captions
    row         INTEGER NOT NULL UNIQUE, -- its number in the derived tables; a new one at each change
    mark        INTEGER                  -- a hash of the table's row that gave it, and of how that was read
);
CREATE INDEX captions_by_digest ON captions (digest);
CREATE INDEX captions_by_source ON captions (source) WHERE source IS NOT NULL;
CREATE INDEX captions_by_mark ON captions (mark) WHERE mark IS NOT NULL;

-- A sync trusts a mark, so whatever else changes a caption takes its mark away.
CREATE TRIGGER unmark AFTER UPDATE OF id, text, title, keywords, date, image, fields ON captions
WHEN new.mark = old.mark AND (new.id, new.text, new.title, new.keywords, new.date, new.image, new.fields)
                      IS NOT (old.id, old.text, old.title, old.keywords, old.date, old.image, old.fields)
BEGIN UPDATE captions SET mark = NULL WHERE position = new.position; END;

CREATE TABLE sources (
    source  INTEGER PRIMARY KEY,
    name    TEXT NOT NULL UNIQUE,
    options TEXT                         -- a JSON object: the flags with which it was last read
);

CREATE TABLE definitions (
    position INTEGER PRIMARY KEY,        -- declared, or VACUUM would be free to change the order
    line     TEXT NOT NULL UNIQUE,       -- one statement of a lexicon file
    status   TEXT NOT NULL CHECK (status IN ('user', 'discovered', 'doubtful', 'rejected')),
    note     TEXT NOT NULL
);

CREATE TABLE accepted (
    position INTEGER PRIMARY KEY,
    text     TEXT NOT NULL UNIQUE,
    meaning  BLOB NOT NULL,              -- MessagePack, as in `meanings`
    counts   BLOB NOT NULL               -- MessagePack: the [table, key, count] rows that it teaches
);

CREATE TABLE learned (
    name  TEXT PRIMARY KEY,              -- 'counts' or 'tagger'
    value BLOB NOT NULL                  -- MessagePack
);

-- What is derived from it. ----------------------------------------------------------------------

CREATE TABLE meanings (
    row     INTEGER PRIMARY KEY,
    meaning BLOB NOT NULL
);

CREATE TABLE segments (
    segment INTEGER PRIMARY KEY,
    start   INTEGER NOT NULL,            -- it has the postings of the rows from here
    stop    INTEGER NOT NULL,            -- to before here
    size    INTEGER NOT NULL DEFAULT 0,  -- in bytes
    sealed  INTEGER NOT NULL DEFAULT 0   -- it is never merged again
);

CREATE TABLE postings (
    block   INTEGER PRIMARY KEY,
    segment INTEGER NOT NULL,
    last    BLOB NOT NULL,               -- its last term, in UTF-8
    entries BLOB NOT NULL                -- terms and their rows, as inverted/runs.py describes
);
CREATE INDEX postings_by_term ON postings (segment, last);

-- Rows lately replaced or removed, kept for results that were found before.
CREATE TABLE retired (
    row     INTEGER PRIMARY KEY,
    version INTEGER NOT NULL,
    id, text, title, keywords, date, image, fields
);
CREATE INDEX retired_by_version ON retired (version);

-- One row; State in state.py describes it.
CREATE TABLE state (
    identity TEXT NOT NULL,
    version  INTEGER NOT NULL DEFAULT 0,
    horizon  INTEGER NOT NULL DEFAULT 0,
    lessons  INTEGER NOT NULL DEFAULT 0,
    next_row INTEGER NOT NULL DEFAULT 0,
    stamp    TEXT NOT NULL DEFAULT '',
    live     BLOB NOT NULL DEFAULT x'3a30000000000000',  -- the empty bitmap
    stale    BLOB NOT NULL DEFAULT x'3a30000000000000',
    meanings_kept INTEGER NOT NULL DEFAULT 0
);
INSERT INTO state (identity) VALUES (lower(hex(randomblob(16))));
