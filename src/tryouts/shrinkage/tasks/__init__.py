"""Shrinkage for candidates who were compared on a sample of shared tasks.

The fitted model is a second table of candidates by tasks, with weights. Every objective, search
and bound then works on it as on any other.
"""
