"""Algorithm 2: candidates one at a time, in the memory that one team takes."""
