"""The antennas of ITU-R F.1336-5."""
