"""From columns to a plan: the start, column generation, diving, improvement and branch-and-price."""
