"""From a decision to its answer: read, fit, choose, and ask more. `runner.py` is the way in."""
