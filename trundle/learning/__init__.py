"""Training, scoring and tuning the DQN, and tabular Q-learning. The only importer of torch."""
