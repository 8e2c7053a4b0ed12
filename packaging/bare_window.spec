# Freezes the yardstick twice: as PyInstaller does by default, and trimmed in the same way as SeqGUI.

import sys
from pathlib import Path

sys.path.insert(0, SPECPATH)

import trimming


def freeze(name, analysis):
    program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name=name, upx=False)
    COLLECT(program, analysis.binaries, analysis.datas, name=name, upx=False)


script = [str(Path(SPECPATH) / "bare_window.py")]
freeze("bare-default", Analysis(script))

trimmed = Analysis(script, excludes=trimming.EXCLUDED_MODULES, runtime_hooks=trimming.RUNTIME_HOOKS)
trimming.leave_out_unused(trimmed)
trimming.shrink_libraries(trimmed, Path(workpath))
freeze("bare-trimmed", trimmed)
