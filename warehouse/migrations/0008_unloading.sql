-- A load can be undone, so each change names its load, and from now on store.vintages has a row
-- even for a vintage that repeats another of its day.

ALTER TABLE store.changes ADD COLUMN load_id INTEGER;

-- Each load counted the rows that it wrote on its vintages' own days; those of later days are
-- repairs. Running totals of the two therefore say which load wrote each sequence.
UPDATE store.changes SET load_id = owners.load_id
FROM (
    SELECT sequence, load_id
    FROM (
        SELECT sequence, sum(own_rows) OVER (ORDER BY sequence) AS total
        FROM (
            SELECT sequence, count(*) AS own_rows FROM store.changes
            GROUP BY sequence, vintage_date
            QUALIFY vintage_date = min(vintage_date) OVER (PARTITION BY sequence)
        )
    ) AS written
    ASOF JOIN (
        SELECT load_id, sum(added + revised + withdrawn) OVER (ORDER BY load_id) AS total
        FROM store.loads WHERE added + revised + withdrawn > 0
    ) AS counted ON written.total <= counted.total
) AS owners
WHERE changes.sequence = owners.sequence;

-- A hash of the bytes and of how they were read. NULL marks a load of an earlier format.
ALTER TABLE store.loads ADD COLUMN fingerprint VARCHAR;
ALTER TABLE store.loads ADD COLUMN unloaded_at TIMESTAMP;

-- The loads that a failed run took back, and the last load that stood at the time.
CREATE TABLE store.attempts (
    origin VARCHAR NOT NULL,
    fingerprint VARCHAR NOT NULL,
    newest_vintage DATE NOT NULL,
    after_load_id INTEGER NOT NULL
);

-- A publisher's own code for a series. Of two rows for one code, the later load's counts.
CREATE TABLE store.aliases (
    alias VARCHAR NOT NULL,
    series_id VARCHAR NOT NULL,
    load_id INTEGER NOT NULL
);

-- A current reading is dated before an earlier run's only after an unload, and then replaces it.
CREATE VIEW store.standing AS
SELECT run_id, n.index_name, n.as_of FROM store.nowcasts n LEFT JOIN store.runs USING (run_id)
QUALIFY n.as_of <= min(CASE WHEN NOT is_past THEN n.as_of ELSE DATE '9999-12-31' END) OVER (
    PARTITION BY n.index_name ORDER BY run_id DESC
);

CREATE OR REPLACE VIEW store.latest AS
FROM store.standing
QUALIFY row_number() OVER (PARTITION BY index_name ORDER BY as_of DESC, run_id DESC) = 1;

CREATE OR REPLACE VIEW loads AS SELECT * EXCLUDE (fingerprint) FROM store.loads;
COMMENT ON VIEW loads IS 'Every file or reply that was loaded';
COMMENT ON COLUMN loads.load_id IS 'Counts up from 1; `cliots unload` takes it';
COMMENT ON COLUMN loads.loaded_at IS 'When it was loaded, in UTC';
COMMENT ON COLUMN loads.source IS 'bundled, fred, fred-md, eurostat, ecb, oecd or file';
COMMENT ON COLUMN loads.origin IS 'Its path or address';
COMMENT ON COLUMN loads.sha256 IS 'Hash of its content';
COMMENT ON COLUMN loads.newest_vintage IS 'Date of the newest vintage in it';
COMMENT ON COLUMN loads.added IS 'Values for periods that had none';
COMMENT ON COLUMN loads.revised IS 'Values that replaced another';
COMMENT ON COLUMN loads.withdrawn IS 'Values that it no longer had';
COMMENT ON COLUMN loads.unloaded_at IS 'When it was undone, in UTC; NULL while it stands';
