"""Training, scoring and tuning the DQN; learning an order of rooms. The only importer of torch."""
