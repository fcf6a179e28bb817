"""crewgraph's benchmarks. Run `python -m benchmarks --help` in a clone."""
