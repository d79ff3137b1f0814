"""The tree method: groups of arcs are summed as wholes, wherever the worst possible error of that is negligible.

Most arcs are far from the beam, where the pattern is smooth. ``ordering`` and ``groups`` gather the arcs into nested
groups. ``parabolas`` says how well a parabola in q stands for the pattern across a group. For each pointing, ``walk``
opens groups until the errors that are left are small enough.
"""
