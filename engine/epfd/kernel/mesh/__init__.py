"""The mesh method: one convolution gives the side lobes' share for all pointings at once.

``split`` divides a round pattern in two. The *far part* is smooth: outside about 3° it is the pattern, and inside it is
a low cap. The *near part* is the rest, and is zero outside 3°.

- Far: ``grid`` spreads the arcs on a mesh of 1° in azimuth and elevation. A pattern depends on two elevations and on
  the difference of two azimuths. So after an FFT along each row, the convolution is one small matrix product for each
  frequency, with the matrices of ``table``.
- Near: ``runs`` joins arcs into smooth pieces of track, and ``strips`` finds the pointings that each comes near.
  ``near`` takes a whole crossing from one table, since that depends only on the closest approach.

A wide pattern that is not round has a far part only. ``sums`` adds the parts, and judges their error.
"""
