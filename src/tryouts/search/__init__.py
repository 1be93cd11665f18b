"""From scores to a team, and from a team to a proof."""
