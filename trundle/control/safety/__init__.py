"""The guard and the power manager, which sit under the tree and overrule it."""
