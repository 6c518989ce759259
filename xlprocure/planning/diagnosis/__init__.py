"""Why no plan obeys every rule, and the smallest change that would do."""
