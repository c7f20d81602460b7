"""The modules that put perception's algorithms on the blackboard."""
