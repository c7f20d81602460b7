"""What every layer stands on: the blackboard, modules, the registry, geometry, units and YAML."""
