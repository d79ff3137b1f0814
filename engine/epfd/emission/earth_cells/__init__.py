"""Beams that serve fixed cells on the ground.

``layout`` says where the cells are, and ``reach`` how far from the station they matter. At the start of each dwell,
``assignment`` gives them to the satellites, by the ranks of ``choices``. ``schedule`` does that for the dwells of one
trial, and ``service`` sums up what was served. ``model`` is the emission model that the engine sees.
"""
