"""One pass over candidates who arrive one by one, with checkpoints."""
