"""A robot with a camera that searches a building for marbles, and fetches them."""

from trundle.core.formats.files import ship

ship(__name__)
