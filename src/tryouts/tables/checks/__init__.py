"""Signs that a table which could be read was not read as it was meant."""
