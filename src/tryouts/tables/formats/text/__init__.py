"""Tables with a row on each line: CSV and its relatives, and ARFF."""
