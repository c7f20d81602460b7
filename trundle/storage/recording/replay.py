"""Feeding recorded readings through a mission again, to find the first tick that differs."""

import json
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic import ValidationError
from pydantic_core import from_json

from trundle.behaviours.base import Action
from trundle.core.errors import InputError, Mistake, Mistakes, Place
from trundle.core.formats.documents import read_document
from trundle.core.formats.kinds import kind_of
from trundle.core.formats.ros_map import RosMap
from trundle.core.formats.views import FileView
from trundle.hardware.profile import Profile
from trundle.perception.home.memory import Memory
from trundle.perception.home.remembering import MEMORY_KEYS
from trundle.perception.revisions import mark
from trundle.storage.recording.decisions import DecisionWatcher
from trundle.storage.recording.differences import differences
from trundle.storage.recording.maps import given_map_of
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.tape import Tape, ticks_of
from trundle.storage.recording.topics import GIVEN_MAP, MEMORY, MISSION, RUN, Topic
from trundle.trees.mission import Mission, load_mission, parameters_from
from trundle.trees.mission_file import MissionFile
from trundle.trees.run import Run

_HINT = "if the run had a --plugin, give it again"
_IN_EVERY_EARLY_RUN = ("loop_closer", *MEMORY_KEYS)  # for recordings that name no keys


class Verdict(NamedTuple):
    """The result of a replay: the number of `ticks` compared, and the last one's `time` in seconds.

    The `differences`, if there are any, are those of that last tick.
    """

    ticks: int = 0
    time: float = 0.0
    differences: tuple[str, ...] = ()
    remark: str = ""


class _Unrepeatable(Action):
    """Stands in for `practise`, which would train, and overwrite the policy."""

    def step(self) -> Status:
        return Status.RUNNING


def replay(
    recording: Recording,
    mission: str | None = None,
    settings: Mapping[str, str] | None = None,
    after_tick: Callable[[Run], None] = lambda run: None,
) -> Verdict:
    """Run a recording's inputs through its missions again, up to the first tick that differs.

    The missions are built from their recorded text, unless another `mission` is named.
    """
    about = from_json(next(recording.messages([RUN]))[1])
    if about.get("part", 1) > 1:
        cause = f"begins with part {about['part']}, and a replay needs a run from its start"
        raise InputError.at(Place(str(recording.path)), f"{cause}; raise --max-recording")
    profile, keys = _profile_of(about, recording), about.get("keys", _IN_EVERY_EARLY_RUN)
    tape, run, verdict = Tape(profile), None, Verdict()
    given = _map_at_start(recording)
    replayed: dict[Topic, bytes] = {}
    with ExitStack() as closing:
        for inputs, recorded, begins_mission, markings, is_quiet in ticks_of(recording):
            if begins_mission or run is None:
                loaded = _load(from_json(recorded[MISSION]), mission, settings or {}, recording)
                if run:
                    run.begin(loaded)
                else:
                    run = closing.enter_context(Run(loaded, profile, tape))
                    run.require(*keys)
                    run.idle_filter = None  # the readings were thinned before they were recorded
                    run.knowing(given, markings)
                    watcher = DecisionWatcher(run, replayed.__setitem__)
            if inputs.is_cancelled:
                break
            if markings and markings is not run.robot.fences.markings:
                mark(run.robot, markings)
            tape.wind_to(inputs, run)
            outcome = run.attempt_tick()
            if isinstance(run.tree.root.tip(), _Unrepeatable):
                return verdict._replace(remark="what follows 'practise' cannot be replayed")
            watcher.note()
            found = tuple(differences(recorded, replayed, is_quiet))
            remark = f"it ends in {outcome.status}: {outcome.reason}" if outcome else ""
            verdict = Verdict(verdict.ticks + 1, inputs.readings.time, found, remark)
            if found:
                break
            after_tick(run)
    return verdict


def _profile_of(about: dict[str, Any], recording: Recording) -> Profile:
    try:
        return Profile.model_validate(about["robot"])
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        place = Place(str(recording.path))
        raise InputError(Mistake(place, f"its robot: {cause}"), Mistake(place, _HINT)) from None


def _map_at_start(recording: Recording) -> RosMap | Memory | None:
    for topic, payload in recording.messages([GIVEN_MAP, MEMORY]):
        if topic == MEMORY:
            return Memory.unpack(payload, Place(str(recording.path)))
        return given_map_of(from_json(payload))
    return None


def _load(
    recorded: dict[str, Any], other: str | None, settings: Mapping[str, str], recording: Recording
) -> Mission:
    if recorded["has_stand_ins"]:
        cause = "the run had stand-ins, so it cannot be replayed; repeat its scenario instead"
        raise InputError.at(Place(str(recording.path)), cause)
    given = {
        name: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for name, value in {**recorded["settings"], **settings}.items()
    }
    path = Path(recorded["file"])
    with FileView({} if other else recorded["sources"]).applied():
        if not other and kind_of(path) == "scenario":
            file = MissionFile.within(path, read_document(path, Mistakes()))
            loaded = Mission(file, parameters_from(given), sources=recorded["sources"])
        else:
            try:
                loaded = load_mission(other or path, given)
            except InputError as error:
                hint = Mistake(Place(str(recording.path)), _HINT)
                raise InputError(*error.mistakes, hint) from None
    return replace(loaded, stand_ins=_stand_in)


def _stand_in(name: str) -> Behaviour | None:
    return _Unrepeatable() if name == "practise" else None
