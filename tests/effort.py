"""How many examples the costly property tests try."""

import os


def share_of(examples):
    return max(1, examples * int(os.environ.get("SEQGUI_EXAMPLES", "30")) // 100)
