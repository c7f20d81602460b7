"""Asking the person at the terminal what only a tape or a multimeter can tell."""

import typer

from trundle.core.units import ANGLE, LENGTH, VOLTAGE, Dimension


class AtTheTerminal:
    def mark_start(self, move: str) -> bool:
        return typer.confirm(f"The robot will {move}. Mark where it stands. Go?", default=True)

    def distance(self) -> float | None:
        return self._ask("How far did it go?", LENGTH)

    def turn(self) -> float | None:
        return self._ask("How far did it turn in all? A full turn is 360 deg.", ANGLE)

    def volts(self, name: str) -> float | None:
        return self._ask(f"What does a multimeter read across '{name}'?", VOLTAGE)

    def _ask(self, question: str, dimension: Dimension) -> float | None:
        prompt = f"{question} (as in {dimension.example}; Enter skips)"
        while answer := typer.prompt(prompt, default="", show_default=False).strip():
            try:
                return dimension.parse(answer)
            except ValueError as error:
                typer.echo(str(error))
        return None
