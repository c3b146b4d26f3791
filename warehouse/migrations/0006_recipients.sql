-- A destination was a whole URL, and is now one recipient. Only the secret URL links the two
-- names, so this table is filled when alerts are next delivered.
CREATE TABLE store.former_names (destination VARCHAR NOT NULL, former_name VARCHAR NOT NULL);

COMMENT ON COLUMN deliveries.destination IS 'One recipient: a scheme and a hash, as its address is secret';
