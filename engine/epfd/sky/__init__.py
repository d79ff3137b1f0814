"""The cells of the sky and the pointings drawn in them."""
