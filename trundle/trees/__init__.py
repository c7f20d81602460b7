"""Mission files, the py_trees trees that they become, and the loop that ticks them."""
