"""What is sought: the goals, and the questions that compose their searches."""
