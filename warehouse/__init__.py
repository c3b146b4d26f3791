"""The DuckDB warehouse: schema, vintages, results, the lock and publishing."""
