"""Speed, memory and plan quality, measured. Run `python -m benchmarks`."""
