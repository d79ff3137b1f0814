"""The HDF5 store, statistics and baselines."""
