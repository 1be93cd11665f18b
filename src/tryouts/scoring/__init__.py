"""Test scores and group worth: where an objective meets the candidates."""
