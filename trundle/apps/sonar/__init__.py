"""A vacuum with sonars in place of a lidar, which maps and cleans one room."""

from trundle.core.formats.files import ship

ship(__name__)
