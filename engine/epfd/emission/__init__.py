"""What a satellite sends toward the station."""
