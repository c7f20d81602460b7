"""A small robot that feels its way round a table, learns the outline and roams inside it."""

from trundle.core.formats.files import ship

ship(__name__)
