"""Robots with a purpose of their own. Each is a plugin, and can be deleted without a trace.

The registry finds an app's parts in its Python modules `behaviours`, `modules`, `files`, `world`,
`report`, `metrics` and `training`, and imports each only when that kind of part is wanted.
"""
