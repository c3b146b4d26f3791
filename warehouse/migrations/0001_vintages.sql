-- Tables live in `store` and are private. The views in `main` are the promise to analysts.

CREATE TABLE store.loads (
    load_id INTEGER NOT NULL,
    loaded_at TIMESTAMP NOT NULL,
    source VARCHAR NOT NULL,
    origin VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    newest_vintage DATE,
    added BIGINT NOT NULL,
    revised BIGINT NOT NULL,
    withdrawn BIGINT NOT NULL
);

-- One row for each time a series was seen, changed or not. `held` lists the periods of a
-- partial vintage and is NULL for a whole one. An older vintage that is loaded later needs
-- these rows to know where its own values stop applying.
CREATE TABLE store.vintages (
    series_id VARCHAR NOT NULL,
    vintage_date DATE NOT NULL,
    frequency VARCHAR NOT NULL,
    held DATE[],
    load_id INTEGER NOT NULL
);

-- Append-only. `sequence` counts vintages as they are loaded: of two rows for one series, period
-- and day, the later is a correction.
CREATE TABLE store.changes (
    series_id VARCHAR NOT NULL,
    period DATE NOT NULL,
    vintage_date DATE NOT NULL,
    value DOUBLE,
    sequence INTEGER NOT NULL
);

CREATE VIEW observations AS
SELECT series_id, period, vintage_date, value
FROM (
    SELECT * FROM store.changes
    QUALIFY row_number() OVER (
        PARTITION BY series_id, period, vintage_date ORDER BY sequence DESC
    ) = 1
)
-- Loading out of order leaves rows that repeat the value before them.
QUALIFY value IS DISTINCT FROM lag(value) OVER (
    PARTITION BY series_id, period ORDER BY vintage_date
);
COMMENT ON VIEW observations IS 'Each value when first published, and again at each revision';
COMMENT ON COLUMN observations.series_id IS 'Name of the series';
COMMENT ON COLUMN observations.period IS 'First day of the month, quarter or year measured';
COMMENT ON COLUMN observations.vintage_date IS 'Day on which this value became known';
COMMENT ON COLUMN observations.value IS 'The value, or NULL if it was withdrawn on that day';

CREATE MACRO observations_as_of(known_on) AS TABLE
SELECT series_id, period, value
FROM (
    SELECT * FROM store.changes
    WHERE vintage_date <= CAST(known_on AS DATE)
    QUALIFY row_number() OVER (
        PARTITION BY series_id, period ORDER BY vintage_date DESC, sequence DESC
    ) = 1
)
WHERE value IS NOT NULL;
COMMENT ON MACRO TABLE observations_as_of IS 'The data as known on a day: one row a period that had a value';

CREATE VIEW series AS
SELECT series_id, frequency, first_period, last_period, last_changed, last_checked
FROM (
    SELECT series_id, min(frequency) AS frequency, max(vintage_date) AS last_checked
    FROM store.vintages GROUP BY series_id
)
LEFT JOIN (
    SELECT series_id, min(period) AS first_period, max(period) AS last_period
    FROM observations_as_of(DATE '9999-12-31') GROUP BY series_id
) USING (series_id)
LEFT JOIN (
    SELECT series_id, max(vintage_date) AS last_changed FROM observations GROUP BY series_id
) USING (series_id);
COMMENT ON VIEW series IS 'The series held, and how fresh each is';
COMMENT ON COLUMN series.series_id IS 'Name of the series';
COMMENT ON COLUMN series.frequency IS 'monthly, quarterly or annual';
COMMENT ON COLUMN series.first_period IS 'First period that now has a value';
COMMENT ON COLUMN series.last_period IS 'Last period that now has a value';
COMMENT ON COLUMN series.last_changed IS 'Newest vintage that changed a value';
COMMENT ON COLUMN series.last_checked IS 'Newest vintage, whether or not it changed a value';

CREATE VIEW loads AS SELECT * FROM store.loads;
COMMENT ON VIEW loads IS 'Every file or reply that was loaded';
COMMENT ON COLUMN loads.load_id IS 'Counts up from 1';
COMMENT ON COLUMN loads.loaded_at IS 'When it was loaded, in UTC';
COMMENT ON COLUMN loads.source IS 'bundled, fred, fred-md or file';
COMMENT ON COLUMN loads.origin IS 'Its path or address';
COMMENT ON COLUMN loads.sha256 IS 'Hash of its content';
COMMENT ON COLUMN loads.newest_vintage IS 'Date of the newest vintage in it';
COMMENT ON COLUMN loads.added IS 'Values for periods that had none';
COMMENT ON COLUMN loads.revised IS 'Values that replaced another';
COMMENT ON COLUMN loads.withdrawn IS 'Values that it no longer had';
