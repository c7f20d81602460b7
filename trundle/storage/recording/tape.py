"""A recording read tick by tick, and played back as a backend."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from trundle.core.jobs import Job, Promise
from trundle.hardware.backend import Backend, Command, Readings
from trundle.hardware.profile import Profile
from trundle.perception.home.markings import Markings
from trundle.storage.recording.inputs import Inputs, inputs_from, sighting_from
from trundle.storage.recording.quiet_ticks import repeated, times_in
from trundle.storage.recording.reader import Recording
from trundle.storage.recording.ros import CAMERA
from trundle.storage.recording.ros_messages import jpeg_in
from trundle.storage.recording.topics import HOME, INPUTS, MISSION, QUIET, SCAN, STATE, TREE, Topic
from trundle.trees.run import Run

Value = TypeVar("Value")


class Tick(NamedTuple):
    """One recorded tick: its inputs, and the state that came of them."""

    inputs: Inputs
    scene: Mapping[Topic, bytes]  # what came of them
    begins_mission: bool
    markings: Markings | None  # if they changed just before
    is_quiet: bool = False  # then the scene is that of the last tick which was not


def ticks_of(recording: Recording) -> Iterator[Tick]:
    """Each whole tick of a recording, in order. All share one `scene`, updated in place."""
    scene: dict[Topic, bytes] = {}
    new: dict[Topic, bytes] = {}
    inputs: Inputs | None = None
    for topic, payload in recording.messages(
        (MISSION, HOME, TREE, STATE, SCAN, CAMERA, QUIET, INPUTS)
    ):
        new[topic] = payload
        if topic == QUIET and inputs:
            for time in times_in(new.pop(QUIET)):
                again = inputs._replace(readings=repeated(inputs.readings, time), ended_jobs=[])
                yield Tick(again, scene, False, None, is_quiet=True)
        elif topic == INPUTS:
            inputs = inputs_from(payload)
            if SCAN in new:
                inputs.readings.scan = sighting_from(new[SCAN]).scan
            if CAMERA in new:
                inputs.readings.jpeg = jpeg_in(new[CAMERA])
            scene |= new
            markings = Markings.model_validate_json(new[HOME]) if HOME in new else None
            yield Tick(inputs, scene, MISSION in new, markings)
            new = {}


class Tape(Backend):
    """A backend that plays back recorded readings. It is also the runner of the replay's jobs."""

    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self.jobs = self
        self._readings = Readings(0.0)

    def wind_to(self, inputs: Inputs, run: Run) -> None:
        """Set up the next tick with its recorded readings, operator input and ends of jobs."""
        self._readings = inputs.readings
        run.ledger.script = inputs.ended_jobs
        run.wake_calls, run.stick = inputs.operator_input.wake_calls, inputs.operator_input.stick
        run.holds = {"as recorded"} if inputs.operator_input.is_held else set()

    def read(self) -> Readings:
        return self._readings

    def write(self, command: Command) -> None:
        """Ignore the command: there is no body to move."""

    def submit(self, work: Callable[[], Value], /) -> Job[Value]:
        """Do a job's work at once. The recording decides in which tick the run sees it end."""
        value = work()
        return Promise(lambda: value, lambda: True)
