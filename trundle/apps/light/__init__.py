"""A truck that learns by Q-learning to drive toward a light."""

from trundle.core.formats.files import ship

ship(__name__)
