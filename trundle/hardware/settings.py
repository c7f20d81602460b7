"""The `settings` section of a profile: how the robot's software is tuned. All are in SI units."""

from typing import Annotated, Any, NamedTuple

from pydantic import ConfigDict, Field
from pydantic_core import core_schema

from trundle.core.formats.extensible import ReadAs, with_keys
from trundle.core.formats.schema import Section
from trundle.core.parameters import TUNABLE, model_of
from trundle.core.registry import Registry
from trundle.core.units import LENGTH, Length, Size, Speed, TurnRate

# They are here because a profile names them. `control` says what each is.
PLANNERS = Registry[type[Any]]("planner", "trundle.control.planning.*")
FOLLOWERS = Registry[type[Any]]("follower", "trundle.control.following.*")

# Metres. The usual gaps suit the usual margin, and grow with it.
_MARGIN, _PASSING_GAP, _EDGE_GAP, _CLEANING_GAP = 0.02, 0.03, 0.042, 0.05
_ROUNDING = 1e-9  # metres of tolerance when gaps are compared


class GuardSettings(Section):
    """The guard's margins and reversing speed, which can be more careful but never less."""

    margin: Annotated[Length, Field(ge=_MARGIN, le=0.3)] = _MARGIN  # from the body to any obstacle
    wheel_margin: Annotated[Length, Field(ge=0.015, le=0.1)] = 0.015  # from a wheel to a drop
    reverse_speed: Annotated[Speed, Field(ge=0.02, le=0.12)] = (
        0.12  # few robots sense a drop behind
    )


class GapSettings(Section):
    """The gaps to keep between the body and whatever a path runs past."""

    passing: Annotated[Size, Field(le=0.5)] | None = None  # the narrowest way to somewhere new
    edge: Annotated[Size, Field(le=0.5)] | None = None  # along walls and round furniture


class SpeedSettings(Section):
    """Limits for driving paths. Those that are left out are the drive's `max_speed`."""

    cruise: Annotated[Speed, Field(ge=0.05)] | None = None  # with the brush off
    cleaning: Annotated[Speed, Field(ge=0.05)] | None = None  # with the brush on
    turn_rate: Annotated[TurnRate, Field(ge=0.2, le=6)] = 1.8


class Gaps(NamedTuple):
    """The gaps in force beside the body, in metres.

    Floor counts as cleanable if the `cleaning` gap can be spared there.
    """

    passing: float
    edge: float
    cleaning: float


class _CommonSettings(Section):
    """How the robot's software is tuned: the guard, and the gaps and speeds of paths."""

    guard: GuardSettings = Field(default_factory=GuardSettings)
    gaps: GapSettings = Field(default_factory=GapSettings)
    speeds: SpeedSettings = Field(default_factory=SpeedSettings)


class Settings(_CommonSettings):
    """The common sections, and one for each module, planner or follower that is tuned."""

    model_config = ConfigDict(extra="allow")

    @property
    def of_parts(self) -> dict[str, Any]:
        """The sections for modules, planners and followers, by the part's name."""
        return self.model_extra or {}

    def resolved_gaps(self) -> Gaps:
        """The gaps that were set, and the others as the guard's margin calls for."""
        more = self.guard.margin - _MARGIN
        passing = self.gaps.passing or _PASSING_GAP + more
        edge = self.gaps.edge or max(_EDGE_GAP + more, passing)
        return Gaps(passing, edge, _CLEANING_GAP + (edge - _EDGE_GAP))

    def conflict(self, comfortable_gap: float) -> str | None:
        """Why a robot could not drive with these gaps, if it could not."""
        gaps, write = self.resolved_gaps(), LENGTH.write
        if gaps.passing < (least := self.guard.margin + _PASSING_GAP - _MARGIN) - _ROUNDING:
            return f"the passing gap must be {write(least)} or more, or the guard would bar paths"
        if gaps.edge < gaps.passing - _ROUNDING:
            return f"the edge gap must be at least the passing gap, {write(gaps.passing)}"
        if comfortable_gap < gaps.cleaning - _ROUNDING:
            return f"these gaps need a comfortable_gap of {write(gaps.cleaning)} or more"
        return None


def _with_parts() -> type[_CommonSettings]:
    return with_keys(_CommonSettings, {name: model_of(*part) for name, part in TUNABLE.items()})


class _ReadSettings(ReadAs):
    """An annotation that checks `settings`, importing the tunable parts only if any is named."""

    def validate(self, given: Any, info: core_schema.ValidationInfo) -> Settings:
        if isinstance(given, Settings):
            return given
        # Most profiles tune no part, and are spared importing them all.
        is_common = isinstance(given, dict) and given.keys() <= _CommonSettings.model_fields.keys()
        checked = (_CommonSettings if is_common else self.model()).model_validate(given)
        return Settings.model_validate(checked.model_dump(exclude_unset=True, exclude_none=True))


ProfileSettings = Annotated[Settings, _ReadSettings(_with_parts)]
