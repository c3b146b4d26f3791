-- Invented rows for every table of format 5, with the awkward cases: a revision, a withdrawn
-- month, a same-day correction, a partial vintage, a failed run and a component left out.

INSERT INTO store.loads VALUES
    (1, '2001-04-30 10:00', 'fred-md', '2001-04.csv', repeat('a', 64), '2001-04-30', 3, 0, 0),
    (2, '2001-05-31 10:00', 'fred-md', '2001-05.csv', repeat('b', 64), '2001-05-31', 1, 1, 1),
    (3, '2001-05-31 11:00', 'file', 'l''été.csv', repeat('c', 64), '2001-05-31', 1, 1, 0);
INSERT INTO store.vintages VALUES
    ('OUT', '2001-04-30', 'monthly', NULL, 1),
    ('OUT', '2001-05-31', 'monthly', NULL, 2),
    ('OUT', '2001-05-31', 'monthly', ['2001-04-01'], 3),
    ('Déficit', '2001-05-31', 'quarterly', ['2001-01-01'], 3);
INSERT INTO store.changes VALUES
    ('OUT', '2001-01-01', '2001-04-30', 100, 1),
    ('OUT', '2001-02-01', '2001-04-30', 100.5, 1),
    ('OUT', '2001-03-01', '2001-04-30', 101, 1),
    ('OUT', '2001-01-01', '2001-05-31', NULL, 2),
    ('OUT', '2001-03-01', '2001-05-31', 100.25, 2),
    ('OUT', '2001-04-01', '2001-05-31', 9.8, 2),
    ('OUT', '2001-04-01', '2001-05-31', 98, 3),
    ('Déficit', '2001-01-01', '2001-05-31', -0.1234567890123456, 4);

INSERT INTO store.runs VALUES
    (1, 'toy', '2001-04-30', 'published', NULL, false, '2001-04-30 10:00', '2001-04-30 10:01',
        '{"read_inputs": 0.5}', 'input-1', 'definition-1', '0.1.0'),
    (2, 'toy', NULL, 'failed', 'No file', false, '2001-05-08 10:00', '2001-05-08 10:01',
        '{}', NULL, NULL, '0.1.0'),
    (3, 'toy', '2001-05-31', 'published', NULL, false, '2001-05-31 12:00', '2001-05-31 12:01',
        '{"read_inputs": 0.5}', 'input-3', 'definition-1', '0.1.0');
INSERT INTO store.nowcasts
SELECT *, '{"name": "toy", "title": "Toyland",
    "components": [{"series": "OUT", "name": "Output"}, {"series": "JOBS", "name": "Jobs"}],
    "chronology": {"recessions": [{"peak": "1990-07-01", "trough": "1991-06-01"}]},
    "rule": {"entry": 0.5, "exit": 0.5, "entry_months": 1, "exit_months": 1},
    "min_components": 1, "stale_after_months": 3}'
FROM (VALUES
    (1, 'toy', '2001-04-30', '2001-03-01', 0.125, 'expansion', '2001-02-01', NULL, 0.1, 0.2,
        '2001-04-30', 'FRED-MD, vintage 2001-04-30', NULL),
    (3, 'toy', '2001-05-31', '2001-04-01', 0.75, 'recession', '2001-04-01', '2001-03-01', 0.6, 0.9,
        '2001-05-31', 'FRED-MD, vintage 2001-05-31', 1)
);
INSERT INTO store.index_months VALUES
    (1, '2001-03-01', 0.125, 'expansion', 'expansion'),
    (3, '2001-02-01', NULL, 'expansion', 'expansion'),
    (3, '2001-03-01', 0.25, 'expansion', 'expansion'),
    (3, '2001-04-01', 0.75, 'recession', 'expansion');
INSERT INTO store.outlook VALUES (1, 1, '2001-04-01', 0.13), (3, 1, '2001-05-01', 0.7);
INSERT INTO store.components VALUES
    (1, 0, 'Output', 'OUT', 'current', NULL, '2001-03-01', 0.1, 0.2, '{}', 11.5, 3, 3, 4.5, 3, 10, 80),
    (3, 0, 'Output', 'OUT', 'current', NULL, '2001-04-01', 0.1, 0.2, '{}', 12.5, 3, 2, 4.25, 4, 9, 70);
INSERT INTO store.components (run_id, position, component, series_id, status, reason)
VALUES (3, 1, 'Jobs', 'JOBS', 'stale', 'Jobs ended in 2000-06.');
INSERT INTO store.estimates VALUES
    (1, 'Output', 'mean_0', -0.012, 0.001), (3, 'Output', 'mean_0', -0.013, NULL);
INSERT INTO store.component_months VALUES
    (1, 'Output', 'OUT', '2001-03-01', 0.005, 0.125, 0.125, 1, 0.125, false),
    (3, 'Output', NULL, '2001-03-01', NULL, 0.25, 0.5, 1, 0.25, false),
    (3, 'Output', 'OUT', '2001-04-01', -0.023, 0.75, 0.75, 1, 0.75, true);
INSERT INTO store.moves VALUES (3, 'Output', 0.5, 0.1, 0.025);

INSERT INTO store.alerts VALUES
    ('aaaa', 2, '2001-05-08 10:01', 'toy', NULL, 'failure', NULL, NULL, 'Failed', 'No file', true),
    ('bbbb', 3, '2001-05-31 12:01', 'toy', '2001-05-31', 'start', '2001-04-01', 0.75, 'A start',
        'Two' || chr(10) || 'lines', true);
INSERT INTO store.deliveries VALUES
    ('aaaa', 'json-00000000', 'dropped', 1, '2001-05-08 10:01', '2001-05-08 10:06', 'not accepted'),
    ('bbbb', 'json-11111111', 'sent', 1, '2001-05-31 12:01', NULL, NULL),
    ('bbbb', 'mailto-22222222', 'pending', 2, '2001-05-31 12:06', '2001-05-31 12:16', 'not accepted');
INSERT INTO store.emitted VALUES ('bbbb');

INSERT INTO store.replays VALUES
    (1, 'toy', 'real-time', 'toy', '2001-04-30', '2001-03-01', 0.125, 'expansion', NULL),
    (2, 'toy', 'real-time', 'toy', '2001-04-30', NULL, NULL, NULL, 'Too few months'),
    (2, 'toy', 'real-time', 'toy', '2001-05-31', '2001-04-01', 0.75, 'recession', NULL),
    (2, 'toy', 'real-time', 'peer', '2001-05-31', '2001-04-01', 0.5, 'expansion', NULL);
INSERT INTO store.scorecards VALUES
    (1, 'toy', 'definition-0', '2001-05-01 03:00', '{"qps": 0.03}'),
    (2, 'toy', 'definition-0', '2001-06-01 03:00', '{"qps": 0.5}');

INSERT INTO store.diagnostics VALUES
    (1, 'Output', 'OUT', 'growth', false, 'adf', -3.5, 0.03, 'unit root', true, 'stationary', NULL),
    (3, 'Output', 'OUT', 'growth', true, 'kpss', NULL, NULL, NULL, NULL, NULL, 'Too few months');
INSERT INTO store.outliers VALUES
    (1, 'Output', 'OUT', '2001-02-01', 'AO', 0.01, 4.1),
    (3, 'Output', 'OUT', '2001-04-01', 'LS', -0.02, -5.5);
INSERT INTO store.verdicts VALUES
    (1, 'Output', 'OUT', true, 'Growth looks stationary.'), (3, 'Output', 'OUT', NULL, 'No verdict.');
