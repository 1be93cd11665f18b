"""What one cell says: a number, a date or a label, as people spell them."""
