"""The functions that `hfcheck` offers to Python programs, one module for each job so that imports stay light."""
