"""Answers as plain records. A study makes them, and a view shows them."""
