PRAGMA application_id = 0x54434150; -- "TCAP"
PRAGMA user_version = 1;

CREATE TABLE state (
    -- Counts writes, so that every process on this file can tell when its cache is old.
    generation INTEGER NOT NULL,
    -- The release and corpus that made the derived tables.
    indexed_by TEXT NOT NULL
) STRICT;
INSERT INTO state VALUES (0, '');

-- What users stored: `sources` and `revisions`.

CREATE TABLE sources (
    id        INTEGER PRIMARY KEY,
    name      TEXT NOT NULL UNIQUE,
    -- Of two sources with the same terminal name, the higher wins.
    rank      INTEGER NOT NULL,
    format    TEXT NOT NULL,
    stored_at TEXT NOT NULL DEFAULT (strftime('%FT%TZ')),
    entries   INTEGER NOT NULL DEFAULT 0,
    -- The uploaded bytes; NULL for `builtin` and `local`.
    body      BLOB
) STRICT;
INSERT INTO sources (id, name, rank, format)
VALUES (1, 'builtin', -1, 'terminfo'), (2, 'local', 9223372036854775807, 'terminfo');

-- `local` is the newest revision of each terminal.
CREATE TABLE revisions (
    term     TEXT NOT NULL,
    revision INTEGER NOT NULL,
    action   TEXT NOT NULL,
    at       TEXT NOT NULL DEFAULT (strftime('%FT%TZ')),
    -- The entry as written, in JSON; NULL for a deletion.
    entry    TEXT,
    PRIMARY KEY (term, revision)
) STRICT;

-- The rest is derived from those two and from the corpus, in the same transaction as each write.

CREATE TABLE terms (
    id          INTEGER PRIMARY KEY,
    source_id   INTEGER NOT NULL REFERENCES sources ON DELETE CASCADE,
    name        TEXT NOT NULL,
    -- Of the rest of the row and its names: a terminal that has not changed is not converted again.
    digest      BLOB NOT NULL,
    line        INTEGER,
    -- For search: the names and description in lower case; the capabilities' names between blanks.
    words       TEXT NOT NULL,
    caps        TEXT NOT NULL,
    -- JSON: the resolved entry, and the entry as written if it may inherit from another source.
    resolved    TEXT NOT NULL,
    written     TEXT,
    UNIQUE (source_id, name)
) STRICT;

CREATE TABLE names (
    name    TEXT NOT NULL COLLATE NOCASE,
    term_id INTEGER NOT NULL REFERENCES terms ON DELETE CASCADE
) STRICT;
CREATE INDEX names_by_name ON names (name, term_id);
CREATE INDEX names_by_term ON names (term_id);

-- The terminals whose name no higher source has.
CREATE VIEW visible_terms AS
SELECT t.id FROM terms t JOIN sources s ON s.id = t.source_id
WHERE NOT EXISTS (
    SELECT 1 FROM names n CROSS JOIN terms o ON o.id = n.term_id CROSS JOIN sources above ON above.id = o.source_id
    WHERE n.name = t.name AND n.name = t.name COLLATE BINARY AND above.rank > s.rank
);

-- The names that a source looked for in other sources, directly or through its parents' parents.
CREATE TABLE needs (
    source_id INTEGER NOT NULL REFERENCES sources ON DELETE CASCADE,
    name      TEXT NOT NULL COLLATE NOCASE
) STRICT;

-- The terminals whose conversion warnings are not in `warnings` yet.
CREATE TABLE unreported (
    term_id INTEGER PRIMARY KEY REFERENCES terms ON DELETE CASCADE
) STRICT;

CREATE TABLE warnings (
    -- Never used twice, and kept for as long as the warning holds.
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    source_id  INTEGER NOT NULL REFERENCES sources ON DELETE CASCADE,
    -- 1 if it came from converting the terminal, 0 if from reading the source.
    conversion INTEGER NOT NULL,
    kind       TEXT NOT NULL,
    term       TEXT,
    cap        TEXT,
    sequence   TEXT,
    message    TEXT NOT NULL,
    line       INTEGER,
    at         TEXT NOT NULL DEFAULT (strftime('%FT%TZ'))
) STRICT;
CREATE INDEX warnings_by_source ON warnings (source_id, conversion);
CREATE INDEX warnings_by_term ON warnings (term, source_id);
