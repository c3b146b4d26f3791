-- A sentence on how far to trust the index, and as JSON the figures that would change its state.
ALTER TABLE store.nowcasts ADD COLUMN track_record VARCHAR;
ALTER TABLE store.nowcasts ADD COLUMN what_it_would_take VARCHAR;
