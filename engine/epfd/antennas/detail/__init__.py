"""Where the detail of a mask or a pattern lies, so that none of it can hide between the nodes on a track.

A mask or a pattern is divided into *patches*, on each of which it has no feature of its own. There is one rule:

    every patch that a stretch of track enters must contain one of its nodes.

A stretch that breaks the rule is cut up. The values at the nodes then show each feature, however narrow it is, and
a stretch that comes near no small patch is left whole. ``patches`` applies the rule, and ``kinds`` lays out the
patches of each kind of mask and pattern.
"""
