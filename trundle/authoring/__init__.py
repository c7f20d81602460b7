"""Help with writing files: checking them, starting them, describing them to editors."""
