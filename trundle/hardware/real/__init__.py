"""The backend that drives devices: wiring, supervision, the watchdog."""
