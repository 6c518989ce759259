"""The problem, the plan, its cost and its rules: frozen data and NumPy, no I/O."""
