-- The components whose own source failed in a run that went on with the values held.
CREATE TABLE store.unfetched (
    run_id INTEGER NOT NULL,
    series_id VARCHAR NOT NULL,
    reason VARCHAR NOT NULL
);
