"""How long the instantaneous epfd of all systems together stays above each level, in one trial.

``lines`` follows each satellite's term of S.1586 equation (1) with straight lines in time: long ones far from every
beam, and very short ones in a beam. ``pieces`` evaluates the terms for it. ``total`` adds the lines exactly, and
``curve`` turns that sum into the distribution that is stored. ``recorder`` joins these steps to a trial.
"""
