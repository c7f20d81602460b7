"""The light-seeking truck's benchmarks."""

from benchmarks.apps.light import seeking

BENCHMARKS = (seeking.light, seeking.credit)
