"""SeqGUI's statistics and files. What `__all__` lists is public; all else is private."""

from engine.designing import design
from engine.records.storage import read_spec, write_spec
from engine.running import run
from engine.support.errors import InputError

__all__ = ["InputError", "design", "read_spec", "run", "write_spec"]
