"""The HDF5 file of a result."""
