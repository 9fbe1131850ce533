"""Testing a claim at points: the smallest in order, then large ones, then down to the least failure."""
