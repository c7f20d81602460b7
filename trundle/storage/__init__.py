"""What is read and written: recordings, logs, homes, reports and pictures."""
