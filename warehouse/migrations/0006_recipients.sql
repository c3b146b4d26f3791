-- A destination was a whole URL, and is now one recipient. Only the secret URL links the two
-- names, so this table is filled when alerts are next delivered.
CREATE TABLE store.former_names (destination VARCHAR NOT NULL, former_name VARCHAR NOT NULL);

COMMENT ON COLUMN deliveries.destination IS 'One recipient: a scheme and a hash, as its address is secret';
COMMENT ON COLUMN alerts.kind IS 'start or end for a crossing; else failure, recovery, stale or data_quality';

-- A hash of the URLs last read, and how many alerts there were, so that a quiet day reads none.
CREATE TABLE store.queued (urls VARCHAR NOT NULL, alerts BIGINT NOT NULL);

-- The runs that were given a source to ask. One that was not cannot show that it works again.
CREATE TABLE store.source_runs (run_id INTEGER NOT NULL);
