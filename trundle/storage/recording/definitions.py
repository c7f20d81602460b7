"""The fields of the ROS 2 messages that are recorded. A recording carries them for its readers."""

_HEADER = "std_msgs/Header header"
_FIELDS = {
    "builtin_interfaces/Time": "int32 sec, uint32 nanosec",
    "std_msgs/Header": "builtin_interfaces/Time stamp, string frame_id",
    "std_msgs/String": "string data",
    "std_msgs/MultiArrayDimension": "string label, uint32 size, uint32 stride",
    "std_msgs/MultiArrayLayout": "std_msgs/MultiArrayDimension[] dim, uint32 data_offset",
    "std_msgs/UInt8MultiArray": "std_msgs/MultiArrayLayout layout, uint8[] data",
    "geometry_msgs/Point": "float64 x, float64 y, float64 z",
    "geometry_msgs/Vector3": "float64 x, float64 y, float64 z",
    "geometry_msgs/Quaternion": "float64 x, float64 y, float64 z, float64 w",
    "geometry_msgs/Pose": "geometry_msgs/Point position, geometry_msgs/Quaternion orientation",
    "geometry_msgs/PoseStamped": f"{_HEADER}, geometry_msgs/Pose pose",
    "geometry_msgs/Twist": "geometry_msgs/Vector3 linear, geometry_msgs/Vector3 angular",
    "geometry_msgs/TwistStamped": f"{_HEADER}, geometry_msgs/Twist twist",
    "geometry_msgs/Transform": "geometry_msgs/Vector3 translation, "
    "geometry_msgs/Quaternion rotation",
    "geometry_msgs/TransformStamped": f"{_HEADER}, string child_frame_id, "
    "geometry_msgs/Transform transform",
    "tf2_msgs/TFMessage": "geometry_msgs/TransformStamped[] transforms",
    "nav_msgs/MapMetaData": "builtin_interfaces/Time map_load_time, float32 resolution, "
    "uint32 width, uint32 height, geometry_msgs/Pose origin",
    "nav_msgs/OccupancyGrid": f"{_HEADER}, nav_msgs/MapMetaData info, int8[] data",
    "sensor_msgs/LaserScan": f"{_HEADER}, float32 angle_min, float32 angle_max, "
    "float32 angle_increment, float32 time_increment, float32 scan_time, float32 range_min, "
    "float32 range_max, float32[] ranges, float32[] intensities",
    "sensor_msgs/Imu": f"{_HEADER}, geometry_msgs/Quaternion orientation, "
    "float64[9] orientation_covariance, geometry_msgs/Vector3 angular_velocity, "
    "float64[9] angular_velocity_covariance, geometry_msgs/Vector3 linear_acceleration, "
    "float64[9] linear_acceleration_covariance",
    "sensor_msgs/JointState": f"{_HEADER}, string[] name, float64[] position, "
    "float64[] velocity, float64[] effort",
    "sensor_msgs/Range": f"{_HEADER}, uint8 radiation_type, float32 field_of_view, "
    "float32 min_range, float32 max_range, float32 range",
    "sensor_msgs/BatteryState": f"{_HEADER}, float32 voltage, float32 temperature, "
    "float32 current, float32 charge, float32 capacity, float32 design_capacity, "
    "float32 percentage, uint8 power_supply_status, uint8 power_supply_health, "
    "uint8 power_supply_technology, bool present, float32[] cell_voltage, "
    "float32[] cell_temperature, string location, string serial_number",
    "sensor_msgs/NavSatStatus": "int8 status, uint16 service",
    "sensor_msgs/NavSatFix": f"{_HEADER}, sensor_msgs/NavSatStatus status, float64 latitude, "
    "float64 longitude, float64 altitude, float64[9] position_covariance, "
    "uint8 position_covariance_type",
    "sensor_msgs/CompressedImage": f"{_HEADER}, string format, uint8[] data",
}


def definition_of(kind: str) -> str:
    """In the `ros2msg` form: a message's fields, then those of each message within it."""
    needed, sections = [kind.replace("/msg/", "/")], list[str]()
    for name in needed:
        fields = _FIELDS[name].split(", ")
        sections.append("\n".join([f"MSG: {name}", *fields] if sections else fields) + "\n")
        for field in fields:
            inner = field.split()[0].partition("[")[0]
            if inner in _FIELDS and inner not in needed:
                needed.append(inner)
    return f"{'=' * 80}\n".join(sections)
