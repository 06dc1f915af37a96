"""Writing files so that nothing is lost: early checks, atomic replacement, and backups.

`save` is for a file that a user names. `write_atomically` is for one in a folder that fjspt manages.
"""

from fjspt.files.atomic import PathLike, write_atomically
from fjspt.files.checks import check_output, is_locked
from fjspt.files.saving import SavedElsewhere, retire, save

__all__ = ["PathLike", "SavedElsewhere", "check_output", "is_locked", "retire", "save", "write_atomically"]
