"""Where the satellites are: element readers, shells, propagators, frames and passes."""
