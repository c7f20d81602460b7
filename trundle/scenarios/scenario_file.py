"""The keys of a scenario file."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from trundle.core.formats.extensible import ReadAs
from trundle.core.formats.schema import FormatVersion, Section
from trundle.core.units import Duration, Share
from trundle.core.week import FIRST_MOMENT, Moment
from trundle.scenarios.events import EventEntry, entry_model
from trundle.scenarios.expectations import Expectations
from trundle.scenarios.metrics import expectations_model
from trundle.scenarios.stand_ins import Part

MAX_SEEDS = 10_000


def _seeds(given: Any) -> Any:
    """A count stands for the seeds from 0 up."""
    if isinstance(given, list):
        return given
    if not (str(given).isdecimal() and len(str(given)) < 9 and 1 <= int(given) <= MAX_SEEDS):
        raise ValueError(f"expected a count from 1 to {MAX_SEEDS:,}, or a list of seeds")
    return list(range(int(given)))


Seeds = Annotated[
    list[Annotated[int, Field(ge=0)]],
    Field(min_length=1),
    BeforeValidator(_seeds),
    WithJsonSchema({"type": ["integer", "array"], "minimum": 1, "items": {"type": "integer"}}),
]


class EarlierRun(Section):
    """A run under `before`, which leaves its home to the next run.

    After `cut_power` it leaves the robot and the floor as they were, too.
    """

    mission: str
    set: dict[str, Any] = Field(default={})
    world: str | None = None
    cut_power: Duration | tuple[Duration, Duration] | None = None  # when, or between when

    @model_validator(mode="after")
    def _stays_in_its_world(self) -> Self:
        if self.world and self.cut_power is not None:
            raise ValueError("a run that is cut off goes on in the scenario's own world")
        return self


class ScenarioFile(Section):
    """A scenario file as written: what to run, what happens meanwhile, and what to expect."""

    format: FormatVersion = 1
    scenario: str
    mission: str | None = None
    tree: Any = None
    set: dict[str, Any] = Field(default={})
    robot: str | None = None
    world: str | None = None
    map: str | None = None
    home: str | None = None
    before: list[EarlierRun] = Field(default=[], max_length=20)
    clock: Moment = FIRST_MOMENT  # type: ignore[assignment]
    emulated: bool = False
    plugins: list[str] = Field(default=[])
    seeds: Seeds = Field(default=[0])
    battery: Share = 1.0
    limit: Duration = 6 * 3600.0
    stand_ins: dict[str, Part] = Field(default={})
    events: list[Annotated[EventEntry, ReadAs(entry_model)]] = Field(default=[])
    expect: Annotated[Expectations, ReadAs(expectations_model)] = Field(
        default_factory=Expectations
    )

    @model_validator(mode="after")
    def _has_one_mission(self) -> Self:
        if (self.mission is None) == (self.tree is None):
            raise ValueError("give either 'mission' or a 'tree' of its own")
        return self
