"""Text and tables as people save them: the one place where input files are opened."""
