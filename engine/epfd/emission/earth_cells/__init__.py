"""Beams that serve fixed cells on the ground.

``layout`` says where the cells are. At the start of each dwell, ``assignment`` gives them to the satellites.
``schedule`` does that for the dwells of one trial, and ``service`` counts what was served. ``model`` is the emission
model that the engine sees.
"""
