"""The scenario: schema, presets and overrides."""
