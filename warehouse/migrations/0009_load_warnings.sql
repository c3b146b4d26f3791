-- What the gate found odd in a load that it let pass, one row for each series concerned.
CREATE TABLE store.load_warnings (
    load_id INTEGER NOT NULL,
    series_id VARCHAR NOT NULL,
    vintage_date DATE NOT NULL,
    held_load_id INTEGER NOT NULL,  -- The load that it was compared with.
    text VARCHAR NOT NULL
);
