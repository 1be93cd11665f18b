"""Tables in objects and lists: JSON, and Python's own."""
