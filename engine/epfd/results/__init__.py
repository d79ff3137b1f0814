"""A result and a sweep, as users see them."""
