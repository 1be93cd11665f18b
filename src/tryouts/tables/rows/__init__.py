"""From a table whose columns are known to standard rows, and from those to candidates."""
