"""Scripts that show hfctab at work. Each runs on its own; the benchmarks import the evaporator."""
