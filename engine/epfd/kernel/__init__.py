"""The sum that gives the epfd at 0 dBi, compiled, on plain arrays.

A telescope keeps its pointing through an integration, so time drops out. The sky is a set of short weighted *arcs*
(``arcs``), and the value at a pointing p is the sum of weight × gain along all of them. A round pattern depends on

    q = |u - p|²,

the squared chord from p to the direction u. Unlike the cosine, q stays precise near the axis, and it needs no inverse
trigonometry. ``curve`` tabulates the gain against q, and ``along`` sums it exactly along one arc. ``shaped`` does the
same for a pattern that is not round.

Two methods avoid summing every arc for every pointing:

- ``mesh`` is for a dense sky and many pointings. It estimates its own error, and declines where that is too large.
- ``tree`` serves every other case with a round pattern, and has a strict bound on its error.

Both work on sixteen numbers at once, through ``lanes``.
"""
