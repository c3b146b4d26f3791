-- Until now every reading was SERI's, and none was marked.
ALTER TABLE store.nowcasts ADD COLUMN method VARCHAR DEFAULT 'seri';
ALTER TABLE store.nowcasts ADD COLUMN estimated_by VARCHAR DEFAULT 'maximum likelihood';
ALTER TABLE store.nowcasts ADD COLUMN provisional BOOLEAN DEFAULT false;
ALTER TABLE store.nowcasts ADD COLUMN doubt VARCHAR;
ALTER TABLE store.nowcasts ADD COLUMN cautions VARCHAR DEFAULT '[]';
ALTER TABLE store.component_months ADD COLUMN evidence DOUBLE;
ALTER TABLE store.index_months ADD COLUMN second_opinion DOUBLE;
ALTER TABLE store.index_months ADD COLUMN smoothed DOUBLE;

UPDATE store.index_months i SET smoothed = c.smoothed
FROM (
    SELECT run_id, period,
        sum(contribution + weight * (smoothed_probability - filtered_probability)) AS smoothed
    FROM store.component_months GROUP BY ALL
) c
WHERE (c.run_id, c.period) = (i.run_id, i.period);

CREATE TABLE store.second_opinions (
    run_id INTEGER NOT NULL,
    method VARCHAR NOT NULL,
    period DATE,
    value DOUBLE,
    state VARCHAR,
    since DATE,
    provisional BOOLEAN NOT NULL,
    agrees BOOLEAN,
    reason VARCHAR
);

CREATE VIEW second_opinions AS
SELECT index_name, as_of, o.* EXCLUDE (run_id), run_id
FROM store.second_opinions o JOIN store.nowcasts USING (run_id);
COMMENT ON VIEW second_opinions IS 'What the other method said at each run';
COMMENT ON COLUMN second_opinions.index_name IS 'Name of the index';
COMMENT ON COLUMN second_opinions.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN second_opinions.method IS 'seri or joint: the one that does not decide the state';
COMMENT ON COLUMN second_opinions.period IS 'The newest month with data';
COMMENT ON COLUMN second_opinions.value IS 'Probability of recession in that month';
COMMENT ON COLUMN second_opinions.state IS 'expansion or recession, by the default rule of that method';
COMMENT ON COLUMN second_opinions.since IS 'First month of that state';
COMMENT ON COLUMN second_opinions.provisional IS 'True if that month has too few data to change the state';
COMMENT ON COLUMN second_opinions.agrees IS 'True if the state is that of the index';
COMMENT ON COLUMN second_opinions.reason IS 'Why the method gave no reading';
COMMENT ON COLUMN second_opinions.run_id IS 'The run, as in the view runs';

CREATE OR REPLACE VIEW nowcasts AS
SELECT index_name, as_of, period, value, state, since, turning_point, lower, upper, vintage_date,
    source, run_id, method, provisional, doubt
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
COMMENT ON COLUMN nowcasts.method IS 'seri or joint: the one that decided the state';
COMMENT ON COLUMN nowcasts.provisional IS 'True if the month has too few data to change the state';
COMMENT ON COLUMN nowcasts.doubt IS 'If the state is unconfirmed, the outlying value that it rests on';

CREATE OR REPLACE VIEW seri AS
SELECT index_name, period, value, state, reference_state, as_of, second_opinion
FROM store.latest JOIN store.index_months USING (run_id);
COMMENT ON VIEW seri IS 'The whole history of each index, according to its latest run';
COMMENT ON COLUMN seri.index_name IS 'Name of the index';
COMMENT ON COLUMN seri.period IS 'First day of the month';
COMMENT ON COLUMN seri.value IS 'Probability of recession';
COMMENT ON COLUMN seri.state IS 'expansion or recession, by the decision rule';
COMMENT ON COLUMN seri.reference_state IS 'expansion or recession, by the chronology as then announced';
COMMENT ON COLUMN seri.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN seri.second_opinion IS 'Probability of recession by the other method';

CREATE OR REPLACE VIEW components AS
SELECT index_name, component, series_id, period, growth, filtered_probability,
    smoothed_probability, weight, contribution, screened, growth IS NULL AS carried, as_of, evidence
FROM store.latest JOIN store.component_months USING (run_id);
COMMENT ON VIEW components IS 'Each component month by month, according to the latest run';
COMMENT ON COLUMN components.index_name IS 'Name of the index';
COMMENT ON COLUMN components.component IS 'Name of the component';
COMMENT ON COLUMN components.series_id IS 'The series that gave this month, which a splice changes; NULL if carried';
COMMENT ON COLUMN components.period IS 'First day of the month';
COMMENT ON COLUMN components.filtered_probability IS 'Probability of the low regime, given the months up to this one';
COMMENT ON COLUMN components.smoothed_probability IS 'Probability of the low regime, given all months';
COMMENT ON COLUMN components.contribution IS 'Its term of the index; those of a month add up to the value';
COMMENT ON COLUMN components.carried IS 'True if there was no value, and the chain carried the probability';
COMMENT ON COLUMN components.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN components.growth IS 'Log growth, difference or level, signed so that it falls in a recession';
COMMENT ON COLUMN components.weight IS 'SERI: what a unit of filtered probability adds to the index. Joint: its share of the information';
COMMENT ON COLUMN components.screened IS 'True if extreme. SERI does not estimate on such a month, and the joint model clips it';
COMMENT ON COLUMN components.evidence IS 'Joint: what the value of this month adds to the log odds of recession';
