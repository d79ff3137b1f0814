"""Figures and the HTML page."""

# Here, so that the command line can list them without loading matplotlib.
KINDS = {
    "loss-map": "Data loss",
    "level-map": "Level of the epfd",
    "cdf": "Distribution of the epfd",
    "tail": "Tail of the distribution",
    "cell": "Distribution in one cell",
    "convergence": "Convergence of the margin",
    "shares": "Each system's share",
    "rings": "Margin in each ring's worst direction",
    "sweep": "Margin",
}
