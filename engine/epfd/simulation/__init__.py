"""The physics of one trial. It knows no file and no process."""
