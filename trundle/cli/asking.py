"""Asking the person at the terminal what only a tape or a multimeter can tell."""

import typer

from trundle.core.units import ANGLE, LENGTH, VOLTAGE, Dimension


class AtTheTerminal:
    """The `Person` of a real calibration: it prompts at the terminal for each measurement."""

    def mark_start(self, move: str) -> bool:
        """Announce a move and ask for the start to be marked. Returns whether to go ahead."""
        return typer.confirm(f"The robot will {move}. Mark where it stands. Go?", default=True)

    def distance(self) -> float | None:
        """Ask how far the robot drove, in metres; None if skipped."""
        return self._ask("How far did it go?", LENGTH)

    def turn(self) -> float | None:
        """Ask how far the robot turned in all, in radians; None if skipped."""
        return self._ask("How far did it turn in all? A full turn is 360 deg.", ANGLE)

    def volts(self, name: str) -> float | None:
        """Ask what a multimeter reads across the named channel, in volts; None if skipped."""
        return self._ask(f"What does a multimeter read across '{name}'?", VOLTAGE)

    def _ask(self, question: str, dimension: Dimension) -> float | None:
        prompt = f"{question} (as in {dimension.example}; Enter skips)"
        while answer := typer.prompt(prompt, default="", show_default=False).strip():
            try:
                return dimension.parse(answer)
            except ValueError as error:
                typer.echo(str(error))
        return None
