"""The short-term statistics of a result: their part of the summary, and the words for it."""
