PRAGMA user_version = 2;

-- The longest chain of parents that the derived tables follow.
ALTER TABLE state ADD COLUMN depth INTEGER NOT NULL DEFAULT 64;
-- Opening now derives everything again, which fills in the columns below. Warnings keep their rows, and so their ids.
UPDATE state SET indexed_by = '';

-- `conversion` gains the value 2: the one warning of a source that says how many of its terminals are `unlisted`.
ALTER TABLE warnings ADD COLUMN effect TEXT NOT NULL DEFAULT 'text';

-- The terminals whose conversion warnings are left out, because their source has used up its part of the feed.
CREATE TABLE unlisted (
    term_id   INTEGER PRIMARY KEY REFERENCES terms ON DELETE CASCADE,
    source_id INTEGER NOT NULL
) STRICT;
CREATE INDEX unlisted_by_source ON unlisted (source_id);

-- In `local`, each edited terminal has needs of its own, in that source too. For an upload this is NULL.
ALTER TABLE needs ADD COLUMN term TEXT;
DELETE FROM needs WHERE source_id = 2;
CREATE INDEX needs_by_name ON needs (name);
CREATE INDEX needs_by_source ON needs (source_id, term);
