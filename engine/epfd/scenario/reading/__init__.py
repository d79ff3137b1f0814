"""Reading a scenario, and merging it with its presets and overrides."""
