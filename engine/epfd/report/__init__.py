"""Figures and the HTML page."""

# Each kind of figure, with its title. They are here so that the command line can list them without loading matplotlib.
KINDS = {
    "loss-map": "Data loss",
    "level-map": "Level of the epfd",
    "cdf": "Distribution of the epfd",
    "tail": "Tail of the distribution",
    "cell": "Distribution in one sky cell",
    "convergence": "Convergence",
    "shares": "Each system's share",
    "rings": "The worst direction of each ring",
    "trace": "The epfd during one integration",
    "short-term": "Share of the time above each level",
    "ground": "Beams on the ground",
    "sweep": "",
}
