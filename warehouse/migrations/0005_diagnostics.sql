-- No result is NOT NULL: a diagnostic that yields none must not abort the run's transaction.
CREATE TABLE store.diagnostics (
    run_id INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    series_id VARCHAR NOT NULL,
    transform VARCHAR NOT NULL,
    corrected BOOLEAN NOT NULL,
    test VARCHAR NOT NULL,
    statistic DOUBLE,
    p_value DOUBLE,
    null_hypothesis VARCHAR,
    stationary BOOLEAN,
    finding VARCHAR,
    error VARCHAR
);

CREATE TABLE store.outliers (
    run_id INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    series_id VARCHAR NOT NULL,
    period DATE NOT NULL,
    type VARCHAR NOT NULL,
    effect DOUBLE,
    t_stat DOUBLE
);

CREATE TABLE store.verdicts (
    run_id INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    series_id VARCHAR NOT NULL,
    growth_is_stationary BOOLEAN,
    verdict VARCHAR NOT NULL
);

CREATE VIEW diagnostic_history AS
SELECT index_name, as_of, d.* FROM store.diagnostics d JOIN store.nowcasts USING (run_id)
ORDER BY d.rowid;
COMMENT ON VIEW diagnostic_history IS 'The tests of each component, in every run';
COMMENT ON COLUMN diagnostic_history.index_name IS 'Name of the index';
COMMENT ON COLUMN diagnostic_history.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN diagnostic_history.run_id IS 'The run, as in the view runs';
COMMENT ON COLUMN diagnostic_history.component IS 'Name of the component';
COMMENT ON COLUMN diagnostic_history.series_id IS 'The series checked; of spliced ones, that behind the newest month';
COMMENT ON COLUMN diagnostic_history.transform IS 'log_level, tested around a linear trend; or growth, as the model sees it, around a constant';
COMMENT ON COLUMN diagnostic_history.corrected IS 'Whether the outliers were removed first';
COMMENT ON COLUMN diagnostic_history.test IS 'adf, dfgls, phillips_perron, breitung, kpss or gph; input or outlier_search if that step failed';
COMMENT ON COLUMN diagnostic_history.statistic IS 'The test statistic; for gph, the memory parameter d';
COMMENT ON COLUMN diagnostic_history.p_value IS 'The p-value of the null hypothesis';
COMMENT ON COLUMN diagnostic_history.null_hypothesis IS 'What a small p-value speaks against';
COMMENT ON COLUMN diagnostic_history.stationary IS 'Whether the test finds stationarity at 5%; NULL for gph';
COMMENT ON COLUMN diagnostic_history.finding IS 'The result in words';
COMMENT ON COLUMN diagnostic_history.error IS 'Why there is no result';

CREATE VIEW diagnostics AS
SELECT index_name, as_of, d.* FROM store.diagnostics d JOIN store.latest USING (run_id)
ORDER BY d.rowid;
COMMENT ON VIEW diagnostics IS 'The tests of each component, in the latest run of each index';
COMMENT ON COLUMN diagnostics.index_name IS 'Name of the index';
COMMENT ON COLUMN diagnostics.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN diagnostics.run_id IS 'The run, as in the view runs';
COMMENT ON COLUMN diagnostics.component IS 'Name of the component';
COMMENT ON COLUMN diagnostics.series_id IS 'The series checked; of spliced ones, that behind the newest month';
COMMENT ON COLUMN diagnostics.transform IS 'log_level, tested around a linear trend; or growth, as the model sees it, around a constant';
COMMENT ON COLUMN diagnostics.corrected IS 'Whether the outliers were removed first';
COMMENT ON COLUMN diagnostics.test IS 'adf, dfgls, phillips_perron, breitung, kpss or gph; input or outlier_search if that step failed';
COMMENT ON COLUMN diagnostics.statistic IS 'The test statistic; for gph, the memory parameter d';
COMMENT ON COLUMN diagnostics.p_value IS 'The p-value of the null hypothesis';
COMMENT ON COLUMN diagnostics.null_hypothesis IS 'What a small p-value speaks against';
COMMENT ON COLUMN diagnostics.stationary IS 'Whether the test finds stationarity at 5%; NULL for gph';
COMMENT ON COLUMN diagnostics.finding IS 'The result in words';
COMMENT ON COLUMN diagnostics.error IS 'Why there is no result';

CREATE VIEW outliers AS
SELECT index_name, as_of, o.* FROM store.outliers o JOIN store.latest USING (run_id)
ORDER BY o.rowid;
COMMENT ON VIEW outliers IS 'The outliers in the log level of each component, in the latest run of each index';
COMMENT ON COLUMN outliers.index_name IS 'Name of the index';
COMMENT ON COLUMN outliers.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN outliers.run_id IS 'The run, as in the view runs';
COMMENT ON COLUMN outliers.component IS 'Name of the component';
COMMENT ON COLUMN outliers.series_id IS 'The series checked; of spliced ones, that behind the newest month';
COMMENT ON COLUMN outliers.period IS 'The month in which it begins';
COMMENT ON COLUMN outliers.type IS 'AO, a one-off value, as is any in the last month; LS, a level shift; or TC, a temporary change';
COMMENT ON COLUMN outliers.effect IS 'Its size in logs: 0.1 is about 10%';
COMMENT ON COLUMN outliers.t_stat IS 'The effect divided by its standard error';

CREATE VIEW verdicts AS
SELECT index_name, as_of, v.* FROM store.verdicts v JOIN store.latest USING (run_id)
ORDER BY v.rowid;
COMMENT ON VIEW verdicts IS 'What the checks say of each component, in the latest run of each index';
COMMENT ON COLUMN verdicts.index_name IS 'Name of the index';
COMMENT ON COLUMN verdicts.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN verdicts.run_id IS 'The run, as in the view runs';
COMMENT ON COLUMN verdicts.component IS 'Name of the component';
COMMENT ON COLUMN verdicts.series_id IS 'The series checked; of spliced ones, that behind the newest month';
COMMENT ON COLUMN verdicts.growth_is_stationary IS 'The majority of the tests on growth without its outliers; NULL if there is none';
COMMENT ON COLUMN verdicts.verdict IS 'The checks in words';
