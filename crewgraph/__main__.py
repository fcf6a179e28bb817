"""`python -m crewgraph` is the `crewgraph` command."""

from crewgraph.cli import main

if __name__ == "__main__":
    main()
