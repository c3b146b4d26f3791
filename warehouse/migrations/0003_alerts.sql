CREATE TABLE store.alerts (
    alert_id VARCHAR NOT NULL,
    run_id INTEGER NOT NULL,
    raised_at TIMESTAMP NOT NULL,
    index_name VARCHAR NOT NULL,
    as_of DATE,
    kind VARCHAR NOT NULL,
    period DATE,
    value DOUBLE,
    title VARCHAR NOT NULL,
    body VARCHAR NOT NULL,
    to_send BOOLEAN NOT NULL
);

CREATE VIEW alerts AS SELECT * FROM store.alerts;
COMMENT ON VIEW alerts IS 'Every alert raised';
COMMENT ON COLUMN alerts.alert_id IS 'Stable, so that a receiver can drop a repeat';
COMMENT ON COLUMN alerts.run_id IS 'The run, as in the view runs';
COMMENT ON COLUMN alerts.raised_at IS 'When it was raised, in UTC';
COMMENT ON COLUMN alerts.index_name IS 'Name of the index';
COMMENT ON COLUMN alerts.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN alerts.kind IS 'start or end for a crossing';
COMMENT ON COLUMN alerts.period IS 'The month that it concerns';
COMMENT ON COLUMN alerts.value IS 'The index in that month';
COMMENT ON COLUMN alerts.title IS 'One line';
COMMENT ON COLUMN alerts.body IS 'The whole message';
COMMENT ON COLUMN alerts.to_send IS 'False for a run as of a past date, which sends nothing';
