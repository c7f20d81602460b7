"""An office porter, which carries a tray under a lid and minds the air. Each file adds one part."""

import trundle

from . import air, board, co2, exposure, lid, meeting, right_angles

__all__ = ["air", "board", "co2", "exposure", "lid", "meeting", "right_angles"]

trundle.ship(__name__)  # the robot, the world and the mission in the folders beside this file
