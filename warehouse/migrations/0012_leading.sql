-- A leading series is stored beside the components, so that a month's points still add up.
ALTER TABLE store.components ADD COLUMN is_leading BOOLEAN DEFAULT false;
ALTER TABLE store.components ADD COLUMN is_quarterly BOOLEAN DEFAULT false;

COMMENT ON VIEW components IS 'Each component and leading series month by month, according to the latest run';
COMMENT ON COLUMN components.growth IS 'Log growth, difference or level, signed so that it falls in a recession; that of a quarter stands in its middle month. For a leading series, the spread or the return';
COMMENT ON COLUMN components.evidence IS 'Joint: what the value of this month adds to the log odds of recession; for a leading series, to those of entering one';
