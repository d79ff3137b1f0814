"""What is read from the points of a sweep: its columns, its table, its warnings, and where its margin is 0."""
