-- Replays are kept apart from what runs published. A row without a value says why in `message`.
CREATE TABLE store.replays (
    backtest_id INTEGER NOT NULL,
    backtest_of VARCHAR NOT NULL,
    mode VARCHAR NOT NULL,
    index_name VARCHAR NOT NULL,
    as_of DATE NOT NULL,
    period DATE,
    value DOUBLE,
    state VARCHAR,
    message VARCHAR
);

CREATE TABLE store.scorecards (
    backtest_id INTEGER NOT NULL,
    index_name VARCHAR NOT NULL,
    definition_hash VARCHAR NOT NULL,
    finished_at TIMESTAMP NOT NULL,
    scorecard VARCHAR NOT NULL
);

CREATE VIEW backtests AS
SELECT index_name, mode, as_of, period, value, state, message FROM store.replays
QUALIFY backtest_id = max(backtest_id) OVER (PARTITION BY backtest_of) AND index_name = backtest_of;
COMMENT ON VIEW backtests IS 'The latest replay of each index: what a run would have said on each day';
COMMENT ON COLUMN backtests.index_name IS 'Name of the index';
COMMENT ON COLUMN backtests.mode IS 'real-time, or pseudo-real-time if one vintage was cut short';
COMMENT ON COLUMN backtests.as_of IS 'Only what was known on this day was used';
COMMENT ON COLUMN backtests.period IS 'The newest month with data';
COMMENT ON COLUMN backtests.value IS 'Probability of recession in that month';
COMMENT ON COLUMN backtests.state IS 'expansion or recession';
COMMENT ON COLUMN backtests.message IS 'Why there was no nowcast';
