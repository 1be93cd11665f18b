"""Files and frames to candidates: open a table, find its columns, read its numbers, group."""
