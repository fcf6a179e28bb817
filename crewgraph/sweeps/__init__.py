"""Many solves over a grid of settings and inputs, on local processes or a cluster."""
