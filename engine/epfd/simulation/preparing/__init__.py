"""What is worked out once for a study, before its first trial: its sources of emission, its air and its warnings."""
