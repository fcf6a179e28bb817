"""The connection graph, and why a connection is absent from it."""
