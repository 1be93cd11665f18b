"""Models of what a group is worth, u(S), each on the arrays that suit it."""
