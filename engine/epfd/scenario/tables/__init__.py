"""The tables of a scenario: their keys, defaults and rules."""
