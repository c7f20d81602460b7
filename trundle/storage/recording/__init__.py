"""run.mcap: writing it during a run, reading it, and feeding it through a mission again."""
