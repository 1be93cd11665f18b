"""What the user passed: paths, folders, streams and frames."""
