"""One self-contained page that makes the case for a team."""
