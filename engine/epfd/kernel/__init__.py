"""Equation (2) of S.1586, compiled, on plain arrays.

A telescope holds its pointing through an integration, so time drops out: the sky is a set of short weighted *arcs*
(``arcs``), and the value at a pointing p is the sum of weight × gain along all of them. A round pattern depends on

    q = |u - p|²,

the squared chord from p to the direction u. Unlike the cosine it keeps its precision near the axis, and it needs no
inverse trigonometry. ``curve`` tabulates the gain against q, and ``along`` sums it exactly along one arc.

Most arcs are far from the beam, where the pattern is smooth. ``ordering`` and ``tree`` gather them into nested groups,
``parabolas`` says how well a parabola in q stands for the pattern across a group, and ``walk`` takes a whole group in
one step wherever the worst possible error of doing so is negligible. All of these work on sixteen numbers at once,
through ``lanes``. ``shaped`` serves the patterns that are not round.
"""
