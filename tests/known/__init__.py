"""Tables whose roles are known: the yardstick for guessing, in the tests and in a benchmark."""
