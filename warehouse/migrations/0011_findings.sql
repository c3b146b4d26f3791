-- What was wrong when each run ended. `alerted` stays true for as long as a finding stays open.
CREATE TABLE store.findings (
    run_id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,
    subject VARCHAR NOT NULL,
    severity VARCHAR NOT NULL,
    text VARCHAR NOT NULL,
    title VARCHAR,
    period DATE,
    alerted BOOLEAN NOT NULL,
    cause VARCHAR
);

-- Each index's last run that was no look at the past and did not fail. While a source is failing,
-- a run that asks no source and finds no new load does not count.
CREATE VIEW store.last_good_runs AS
WITH good AS (
    SELECT *, run_id IN (FROM store.source_runs) AS asked
    FROM store.runs WHERE NOT is_past
    -- A run that fails after its commit has two rows.
    AND started_at NOT IN (SELECT started_at FROM store.runs WHERE status = 'failed')
), outages AS (
    SELECT index_name, run_id, least(
        (
            SELECT min(finished_at) FROM good
            WHERE asked AND run_id > a.run_id AND index_name = a.index_name
        ),
        (SELECT min(loaded_at) FROM store.loads WHERE loaded_at > raised_at),
        'infinity'::TIMESTAMP
    ) AS ended
    FROM store.alerts a WHERE kind = 'failure' AND run_id IN (FROM store.source_runs)
)
SELECT index_name, run_id, finished_at FROM good WHERE asked OR NOT EXISTS (
    FROM outages o
    WHERE o.index_name = good.index_name AND o.run_id < good.run_id AND good.finished_at < ended
)
QUALIFY run_id = max(run_id) OVER (PARTITION BY index_name);

CREATE VIEW store.open_failures AS
SELECT r.index_name, f.* FROM store.findings f JOIN store.runs r USING (run_id)
LEFT JOIN store.last_good_runs good USING (index_name)
WHERE status = 'failed' AND NOT is_past AND f.run_id > coalesce(good.run_id, 0);

CREATE VIEW findings AS
SELECT index_name, kind, subject, severity, text, period, alerted, cause, run_id
FROM store.findings JOIN (
    SELECT index_name, max(run_id) AS run_id FROM store.runs
    WHERE status <> 'failed' AND (NOT is_past OR run_id IN (SELECT run_id FROM store.latest))
    GROUP BY index_name
    UNION ALL SELECT index_name, max(run_id) FROM store.open_failures GROUP BY index_name
) USING (run_id)
ORDER BY findings.rowid;
COMMENT ON VIEW findings IS 'What is wrong with each index, as its last run found it';
COMMENT ON COLUMN findings.index_name IS 'Name of the index';
COMMENT ON COLUMN findings.kind IS 'Such as failed_run, unconfirmed, left_out, unfetched, stale or outlier';
COMMENT ON COLUMN findings.subject IS 'The component, series, load, state or cause concerned';
COMMENT ON COLUMN findings.severity IS 'note; warning, which alerts when it opens; or serious, which alerts when it closes too';
COMMENT ON COLUMN findings.text IS 'The cause and the remedy';
COMMENT ON COLUMN findings.period IS 'The month of an outlier';
COMMENT ON COLUMN findings.alerted IS 'True if it needs no further alert';
COMMENT ON COLUMN findings.cause IS 'The same for all indexes that one outage affects, of which only the first alerts';
COMMENT ON COLUMN findings.run_id IS 'The run, as in the view runs';

-- Earlier runs kept the same facts in several places. What they alerted on is not told again.
INSERT INTO store.findings (run_id, kind, subject, severity, text, title, period, alerted)
WITH readings AS (
    SELECT r.run_id, r.index_name, n.run_id AS reading_id, n.period, n.state, n.doubt, n.cautions
    FROM store.runs r JOIN store.nowcasts n
        ON n.index_name = r.index_name AND n.as_of = r.as_of AND n.run_id <= r.run_id
    WHERE r.status <> 'failed'
    QUALIFY n.run_id = max(n.run_id) OVER (PARTITION BY r.run_id)
), stale_alerts AS (FROM store.alerts WHERE kind = 'stale')
SELECT run_id, 'unconfirmed', state, 'serious', 'Unconfirmed. ' || doubt, NULL, NULL::DATE, true
FROM readings WHERE doubt IS NOT NULL
UNION ALL
SELECT r.run_id, 'left_out', component, if(told, 'serious', 'note'),
    component || ' is left out, and the index rests on the others. ' || reason, NULL, NULL, told
FROM readings r JOIN store.components c ON c.run_id = r.reading_id, LATERAL (
    SELECT count(*) > 0 AS told FROM stale_alerts a
    WHERE a.index_name = r.index_name AND ends_with(title, 'component: ' || c.component)
        AND a.run_id <= r.run_id AND NOT EXISTS (
            FROM store.components back JOIN store.runs since USING (run_id)
            WHERE since.index_name = r.index_name AND NOT is_past AND back.reason IS NULL
                AND back.component = c.component AND since.run_id BETWEEN a.run_id AND r.run_id
        )
)
WHERE reason IS NOT NULL
UNION ALL
SELECT run_id, if(load = '', 'poor_index', 'doubtful_load'), if(load = '', index_name, lower(load)),
    if(load = '', 'note', 'warning'), text, NULL, NULL, load <> ''
FROM (
    SELECT *, unnest(from_json(cautions, '["VARCHAR"]')) AS text FROM readings
), LATERAL (SELECT regexp_extract(text, '^Load \d+') AS load)
UNION ALL
SELECT run_id, 'unfetched', series_id, 'serious',
    'The reading may lack the newest months of ' || series_id || '. ' || reason, NULL, NULL,
    index_name || ' cannot fetch ' || series_id IN (SELECT title FROM stale_alerts)
FROM store.unfetched JOIN readings USING (run_id)
UNION ALL
SELECT DISTINCT r.run_id, 'outlier', series_id, 'warning',
    series_id || ' has an outlier in ' || strftime(o.period, '%Y-%m') || '.', NULL, o.period, true
FROM readings r JOIN store.outliers o ON o.run_id = r.reading_id
WHERE abs(t_stat) >= 5 AND o.period > r.period - INTERVAL 6 MONTH
UNION ALL
SELECT r.run_id, 'nonstationary', series_id, 'warning',
    'The growth of ' || component || ' does not look stationary, as the model assumes.',
    NULL, NULL, true
FROM readings r JOIN store.verdicts v ON v.run_id = r.reading_id WHERE NOT growth_is_stationary
UNION ALL
SELECT DISTINCT r.run_id, 'unchecked', component, 'note',
    'Some checks of ' || component || ' could not run; the view `diagnostics` says why.',
    NULL, NULL::DATE, false
FROM readings r JOIN store.diagnostics d ON d.run_id = r.reading_id WHERE error IS NOT NULL
UNION ALL
SELECT run_id, 'stale', index_name, 'warning',
    'The data are stale: their last month ended over 92 days ago.', NULL, NULL, true
FROM readings r WHERE EXISTS (
    FROM stale_alerts a
    WHERE a.index_name = r.index_name AND a.value IS NOT NULL AND a.run_id <= r.run_id
        AND NOT EXISTS (
            FROM store.nowcasts fresh
            WHERE fresh.index_name = r.index_name AND fresh.period > a.period
                AND fresh.run_id <= r.run_id AND fresh.as_of - last_day(fresh.period) <= 92
        )
)
UNION ALL
SELECT run_id, 'failed_run',
    regexp_replace(
        regexp_replace(
            regexp_replace(message, '^No source of .*? answered\. .*? was not fetched\. ', ''),
            '(://[^/\s]+)\S*', '\1', 'g'
        ),
        '\b\d+([.,]\d+)*', '#', 'g'
    ),
    'serious',
    'The last run, at ' || strftime(finished_at, '%Y-%m-%d %H:%M') || ' UTC, failed: ' || message,
    NULL, NULL, run_id IN (SELECT run_id FROM store.alerts WHERE kind = 'failure')
FROM store.runs WHERE status = 'failed';

DROP TABLE store.unfetched;
-- A load that passes the gate is now kept, whatever becomes of its run.
DROP TABLE store.attempts;

COMMENT ON COLUMN alerts.kind IS 'start or end for a crossing; failure, stale or data_quality for a finding; recovery when one closes';
