"""Numbers as people read them."""


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the plural if need be: `1 room`, `1,200 runs`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def clock(seconds: float) -> str:
    """A duration as hours, minutes and seconds: `1:02:03`."""
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"
