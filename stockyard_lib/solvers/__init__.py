"""The solvers behind `solve`. Those that need numba or OR-Tools are imported on first use."""
