"""Stored CDFs, and how a result is compared with them.

``digest`` reduces a result to what ``file`` keeps. ``comparison`` sets two digests side by side, quantile by quantile
or through ``permutation``; ``foreign`` compares a result with another tool's CDF.
"""

from epfd.baselines.file import save_baseline

__all__ = ["save_baseline"]
