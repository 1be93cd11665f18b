"""What is allowed: every rule compiles to linear rows, `low <= A x <= high`."""
