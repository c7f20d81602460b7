"""Room segmentation: splitting a mapped floor at its doorways, or round viewpoints."""
