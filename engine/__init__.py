"""SeqGUI's statistics and files. What `__all__` lists is public; all else is private."""

from engine.designing import design
from engine.errors import InputError
from engine.files.plan_file import read_spec, write_spec

__all__ = ["InputError", "design", "read_spec", "write_spec"]
