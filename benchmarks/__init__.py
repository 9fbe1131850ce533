"""Speed, side by side with the peers. `make bench` runs it; docs/benchmarks.md gives the method."""
