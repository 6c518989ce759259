"""Several plans side by side: comparisons and sweeps."""
