"""The leaves of a tree. Importing this package registers the built-in ones."""

from trundle.core.packages import import_modules_of

import_modules_of(__name__)
