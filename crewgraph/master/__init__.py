"""The set-partitioning master: its Pyomo declaration, and the engines that solve its relaxation."""
