-- Every table here is append-only: what a run published is never rewritten.

CREATE TABLE store.runs (
    run_id INTEGER NOT NULL,
    index_name VARCHAR NOT NULL,
    as_of DATE,
    status VARCHAR NOT NULL,
    message VARCHAR,
    is_past BOOLEAN NOT NULL,
    started_at TIMESTAMP NOT NULL,
    finished_at TIMESTAMP NOT NULL,
    step_seconds VARCHAR NOT NULL,
    input_hash VARCHAR,
    definition_hash VARCHAR,
    cliots_version VARCHAR NOT NULL
);

CREATE TABLE store.nowcasts (
    run_id INTEGER NOT NULL,
    index_name VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    period DATE NOT NULL,
    value DOUBLE NOT NULL,
    state VARCHAR NOT NULL,
    since DATE NOT NULL,
    turning_point DATE,
    lower DOUBLE NOT NULL,
    upper DOUBLE NOT NULL,
    vintage_date DATE NOT NULL,
    source VARCHAR NOT NULL,
    previous_run_id INTEGER,
    definition VARCHAR NOT NULL
);

CREATE TABLE store.index_months (
    run_id INTEGER NOT NULL,
    period DATE NOT NULL,
    value DOUBLE,
    state VARCHAR NOT NULL,
    reference_state VARCHAR NOT NULL
);

CREATE TABLE store.outlook (
    run_id INTEGER NOT NULL,
    months_ahead INTEGER NOT NULL,
    period DATE NOT NULL,
    value DOUBLE NOT NULL
);

-- A component that was left out has a status and a reason, and no fit.
CREATE TABLE store.components (
    run_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    series_id VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    reason VARCHAR,
    last_period DATE,
    false_signal_risk DOUBLE,
    missed_signal_risk DOUBLE,
    parameters VARCHAR,
    log_likelihood DOUBLE,
    starts INTEGER,
    starts_agreed INTEGER,
    separation DOUBLE,
    low_episodes INTEGER,
    low_duration DOUBLE,
    high_duration DOUBLE
);

CREATE TABLE store.estimates (
    run_id INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    parameter VARCHAR NOT NULL,
    estimate DOUBLE NOT NULL,
    standard_error DOUBLE
);

CREATE TABLE store.component_months (
    run_id INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    series_id VARCHAR,
    period DATE NOT NULL,
    growth DOUBLE,
    filtered_probability DOUBLE NOT NULL,
    smoothed_probability DOUBLE NOT NULL,
    weight DOUBLE NOT NULL,
    contribution DOUBLE NOT NULL,
    screened BOOLEAN NOT NULL
);

CREATE TABLE store.moves (
    run_id INTEGER NOT NULL,
    component VARCHAR NOT NULL,
    new_months DOUBLE NOT NULL,
    revisions DOUBLE NOT NULL,
    refit DOUBLE NOT NULL
);

-- By as-of date first, so that a look at the past does not displace the current reading.
CREATE VIEW store.latest AS
SELECT run_id, index_name, as_of FROM store.nowcasts
QUALIFY row_number() OVER (PARTITION BY index_name ORDER BY as_of DESC, run_id DESC) = 1;

CREATE VIEW runs AS SELECT * FROM store.runs;
COMMENT ON VIEW runs IS 'Every monthly run, whatever came of it';
COMMENT ON COLUMN runs.run_id IS 'Counts up from 1';
COMMENT ON COLUMN runs.index_name IS 'Name of the index';
COMMENT ON COLUMN runs.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN runs.status IS 'published; unchanged, if its input was that of an earlier run; or failed';
COMMENT ON COLUMN runs.message IS 'Why it failed';
COMMENT ON COLUMN runs.is_past IS 'True if newer data or a newer reading was already held';
COMMENT ON COLUMN runs.started_at IS 'When it started, in UTC';
COMMENT ON COLUMN runs.finished_at IS 'When it finished, in UTC';
COMMENT ON COLUMN runs.step_seconds IS 'JSON: how long each step took';
COMMENT ON COLUMN runs.input_hash IS 'Hash of the data, definition, chronology and program version';
COMMENT ON COLUMN runs.definition_hash IS 'Hash of the method of the index';
COMMENT ON COLUMN runs.cliots_version IS 'The version that ran';

CREATE VIEW nowcasts AS
SELECT index_name, as_of, period, value, state, since, turning_point, lower, upper, vintage_date,
    source, run_id
FROM store.nowcasts;
COMMENT ON VIEW nowcasts IS 'What each run published';
COMMENT ON COLUMN nowcasts.index_name IS 'Name of the index';
COMMENT ON COLUMN nowcasts.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN nowcasts.period IS 'The newest month with data';
COMMENT ON COLUMN nowcasts.value IS 'Probability of recession in that month';
COMMENT ON COLUMN nowcasts.state IS 'expansion or recession';
COMMENT ON COLUMN nowcasts.since IS 'First month of that state, in the history that this run computed';
COMMENT ON COLUMN nowcasts.turning_point IS 'The peak or trough that the start of that state implies';
COMMENT ON COLUMN nowcasts.lower IS '5th percentile of the value under parameter uncertainty';
COMMENT ON COLUMN nowcasts.upper IS '95th percentile of the value under parameter uncertainty';
COMMENT ON COLUMN nowcasts.vintage_date IS 'Newest vintage that changed the data';
COMMENT ON COLUMN nowcasts.source IS 'Where the data came from, with their vintage';
COMMENT ON COLUMN nowcasts.run_id IS 'The run, as in the view runs';

CREATE VIEW seri AS
SELECT index_name, period, value, state, reference_state, as_of
FROM store.latest JOIN store.index_months USING (run_id);
COMMENT ON VIEW seri IS 'The whole history of each index, according to its latest run';
COMMENT ON COLUMN seri.index_name IS 'Name of the index';
COMMENT ON COLUMN seri.period IS 'First day of the month';
COMMENT ON COLUMN seri.value IS 'Probability of recession';
COMMENT ON COLUMN seri.state IS 'expansion or recession, by the decision rule';
COMMENT ON COLUMN seri.reference_state IS 'expansion or recession, by the chronology as then announced';
COMMENT ON COLUMN seri.as_of IS 'Only what was known on this day was used';

CREATE VIEW components AS
SELECT index_name, component, series_id, period, growth, filtered_probability,
    smoothed_probability, weight, contribution, screened, growth IS NULL AS carried, as_of
FROM store.latest JOIN store.component_months USING (run_id);
COMMENT ON VIEW components IS 'Each component month by month, according to the latest run';
COMMENT ON COLUMN components.index_name IS 'Name of the index';
COMMENT ON COLUMN components.component IS 'Name of the component';
COMMENT ON COLUMN components.series_id IS 'The series that gave this month, which a splice changes; NULL if carried';
COMMENT ON COLUMN components.period IS 'First day of the month';
COMMENT ON COLUMN components.growth IS 'Log growth, signed so that it falls in a recession';
COMMENT ON COLUMN components.filtered_probability IS 'Probability of the low regime, given the months up to this one';
COMMENT ON COLUMN components.smoothed_probability IS 'Probability of the low regime, given all months';
COMMENT ON COLUMN components.weight IS 'What a unit of filtered probability adds to the index';
COMMENT ON COLUMN components.contribution IS 'Its term of the index; those of a month add up to the value';
COMMENT ON COLUMN components.screened IS 'True if too extreme to estimate on; the filter still saw it';
COMMENT ON COLUMN components.carried IS 'True if there was no value, and the chain carried the probability';
COMMENT ON COLUMN components.as_of IS 'Only what was known on this day was used';

CREATE VIEW fit_history AS
SELECT index_name, as_of, component, series_id, parameter, estimate, standard_error,
    log_likelihood, starts, starts_agreed, separation, low_episodes, low_duration, high_duration,
    false_signal_risk, missed_signal_risk, run_id
FROM store.nowcasts JOIN store.components USING (run_id) JOIN store.estimates USING (run_id, component);
COMMENT ON VIEW fit_history IS 'Parameters and health of every fit of every run';
COMMENT ON COLUMN fit_history.index_name IS 'Name of the index';
COMMENT ON COLUMN fit_history.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN fit_history.component IS 'Name of the component';
COMMENT ON COLUMN fit_history.series_id IS 'Its first series';
COMMENT ON COLUMN fit_history.parameter IS 'Its name; regime 0 has the lowest mean';
COMMENT ON COLUMN fit_history.estimate IS 'Maximum-likelihood estimate';
COMMENT ON COLUMN fit_history.standard_error IS 'From the information matrix; NULL on a boundary';
COMMENT ON COLUMN fit_history.log_likelihood IS 'At the estimates, over the months estimated on';
COMMENT ON COLUMN fit_history.starts IS 'Starting points of the search';
COMMENT ON COLUMN fit_history.starts_agreed IS 'Those that reached the highest maximum';
COMMENT ON COLUMN fit_history.separation IS 'Distance between the closest regime means, in sigmas';
COMMENT ON COLUMN fit_history.low_episodes IS 'Spells in the lowest regime';
COMMENT ON COLUMN fit_history.low_duration IS 'Expected months in the lowest regime';
COMMENT ON COLUMN fit_history.high_duration IS 'Expected months in the highest regime';
COMMENT ON COLUMN fit_history.false_signal_risk IS 'Alpha: false signals as a share of all signals';
COMMENT ON COLUMN fit_history.missed_signal_risk IS 'Beta: missed turning points as a share of all';
COMMENT ON COLUMN fit_history.run_id IS 'The run, as in the view runs';

CREATE VIEW fits AS FROM fit_history WHERE run_id IN (SELECT run_id FROM store.latest);
COMMENT ON VIEW fits IS 'Parameters and health of the fits of the latest run';
COMMENT ON COLUMN fits.index_name IS 'Name of the index';
COMMENT ON COLUMN fits.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN fits.component IS 'Name of the component';
COMMENT ON COLUMN fits.series_id IS 'Its first series';
COMMENT ON COLUMN fits.parameter IS 'Its name; regime 0 has the lowest mean';
COMMENT ON COLUMN fits.estimate IS 'Maximum-likelihood estimate';
COMMENT ON COLUMN fits.standard_error IS 'From the information matrix; NULL on a boundary';
COMMENT ON COLUMN fits.log_likelihood IS 'At the estimates, over the months estimated on';
COMMENT ON COLUMN fits.starts IS 'Starting points of the search';
COMMENT ON COLUMN fits.starts_agreed IS 'Those that reached the highest maximum';
COMMENT ON COLUMN fits.separation IS 'Distance between the closest regime means, in sigmas';
COMMENT ON COLUMN fits.low_episodes IS 'Spells in the lowest regime';
COMMENT ON COLUMN fits.low_duration IS 'Expected months in the lowest regime';
COMMENT ON COLUMN fits.high_duration IS 'Expected months in the highest regime';
COMMENT ON COLUMN fits.false_signal_risk IS 'Alpha: false signals as a share of all signals';
COMMENT ON COLUMN fits.missed_signal_risk IS 'Beta: missed turning points as a share of all';
COMMENT ON COLUMN fits.run_id IS 'The run, as in the view runs';

CREATE VIEW moves AS
SELECT index_name, as_of, component, new_months, revisions, refit, run_id
FROM store.nowcasts JOIN store.moves USING (run_id);
COMMENT ON VIEW moves IS 'Why the index moved since the reading before; the parts add up to the change';
COMMENT ON COLUMN moves.index_name IS 'Name of the index';
COMMENT ON COLUMN moves.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN moves.component IS 'Name of the component';
COMMENT ON COLUMN moves.new_months IS 'Change due to months that had no data before, and to time passing';
COMMENT ON COLUMN moves.revisions IS 'Change due to revised values';
COMMENT ON COLUMN moves.refit IS 'Change due to new parameters and weights, or to a component joining or leaving';
COMMENT ON COLUMN moves.run_id IS 'The run, as in the view runs';
