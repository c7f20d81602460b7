"""The sonar vacuum's benchmarks."""

from benchmarks.apps.sonar import cleaning

BENCHMARKS = (cleaning.sonar,)
