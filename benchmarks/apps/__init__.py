"""A package for each app. Its `BENCHMARKS` are offered only if the app is there."""
