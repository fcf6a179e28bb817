"""The connection network, drawn with Graphviz."""
