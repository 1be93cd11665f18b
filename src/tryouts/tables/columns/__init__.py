"""Which column is which, by the user's settings and the default names."""
