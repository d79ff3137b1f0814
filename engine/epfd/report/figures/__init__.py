"""The figures of a result, a sweep or an antenna."""
