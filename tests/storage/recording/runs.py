"""Recording a run, and reading it as ROS would."""

from collections import defaultdict

from rosbags.rosbag2 import Reader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from tests.support import finish

ROS = get_typestore(Stores.ROS2_HUMBLE)


def record(bench, tree="go-to", **options):
    run = bench.simulation(tree, **options)
    run.log_to(bench.folder)
    finish(run)
    return run


def read_as_ros(path):
    """By ROS's own definitions, which those in the file must agree with."""
    messages = defaultdict(list)
    with Reader(path) as bag:
        for connection in bag.connections:
            for name, (_, fields) in get_types_from_msg(
                connection.msgdef.data, connection.msgtype
            ).items():
                assert fields == ROS.fielddefs[name][1]
        for connection, _, raw in bag.messages():
            messages[connection.topic].append(ROS.deserialize_cdr(raw, connection.msgtype))
    return messages
