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

-- The outbox: one row for each alert and destination, updated at each attempt.
CREATE TABLE store.deliveries (
    alert_id VARCHAR NOT NULL,
    destination VARCHAR NOT NULL,
    status VARCHAR NOT NULL DEFAULT 'pending',
    attempts INTEGER NOT NULL DEFAULT 0,
    last_attempt_at TIMESTAMP,
    next_attempt_at TIMESTAMP,
    error VARCHAR
);

-- The crossings that Prefect has had as events.
CREATE TABLE store.emitted (alert_id VARCHAR NOT NULL);

CREATE VIEW alerts AS
SELECT a.*, coalesce(sent_to, []) AS sent_to, coalesce(pending_for, []) AS pending_for
FROM store.alerts a
LEFT JOIN (
    SELECT alert_id,
        list(destination ORDER BY destination) FILTER (status = 'sent') AS sent_to,
        list(destination ORDER BY destination) FILTER (status = 'pending') AS pending_for
    FROM store.deliveries GROUP BY alert_id
) USING (alert_id)
ORDER BY a.rowid;
COMMENT ON VIEW alerts IS 'Every alert raised, one row each';
COMMENT ON COLUMN alerts.alert_id IS 'Stable, so that a receiver can drop a repeat';
COMMENT ON COLUMN alerts.run_id IS 'The run, as in the view runs';
COMMENT ON COLUMN alerts.raised_at IS 'When it was raised, in UTC';
COMMENT ON COLUMN alerts.index_name IS 'Name of the index';
COMMENT ON COLUMN alerts.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN alerts.kind IS 'start or end for a crossing; else failure, stale or data_quality';
COMMENT ON COLUMN alerts.period IS 'The month that it concerns';
COMMENT ON COLUMN alerts.value IS 'The index in that month';
COMMENT ON COLUMN alerts.title IS 'One line';
COMMENT ON COLUMN alerts.body IS 'The whole message';
COMMENT ON COLUMN alerts.to_send IS 'False if it is only on record, as for a run as of a past date';
COMMENT ON COLUMN alerts.sent_to IS 'Destinations that have accepted it';
COMMENT ON COLUMN alerts.pending_for IS 'Destinations that have yet to; the view deliveries says why';

CREATE VIEW deliveries AS
SELECT alert_id, index_name, kind, d.* EXCLUDE (alert_id)
FROM store.alerts JOIN store.deliveries d USING (alert_id);
COMMENT ON VIEW deliveries IS 'Each alert at each destination';
COMMENT ON COLUMN deliveries.alert_id IS 'The alert, as in the view alerts';
COMMENT ON COLUMN deliveries.index_name IS 'Name of the index';
COMMENT ON COLUMN deliveries.kind IS 'The kind of the alert';
COMMENT ON COLUMN deliveries.destination IS 'The scheme of its URL and a hash; the URL is secret';
COMMENT ON COLUMN deliveries.status IS 'sent; pending; or dropped, if the destination is no longer configured';
COMMENT ON COLUMN deliveries.attempts IS 'How often it was tried';
COMMENT ON COLUMN deliveries.last_attempt_at IS 'When it was sent or last tried, in UTC';
COMMENT ON COLUMN deliveries.next_attempt_at IS 'When the scheduled retry may next try, in UTC';
COMMENT ON COLUMN deliveries.error IS 'Why the last attempt failed';
