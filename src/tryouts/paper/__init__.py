"""The experiments of Section 6 of the paper. Only their commands import this package."""
