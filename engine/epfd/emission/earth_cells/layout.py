"""Where the Earth cells are."""

MOST_CELLS = 500_000
