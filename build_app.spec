# PyInstaller's recipe for the folder that holds SeqGUI. `python3 scripts/dev.py package` runs it.

import sys
from pathlib import Path

ROOT = Path(SPECPATH)
sys.path[:0] = [str(ROOT / "packaging"), str(ROOT)]

import icons
import notices
import product
import trimming
import version_resource

generated = Path(workpath)
icon = icons.for_this_system(generated)

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "seqgui/resources")],
    hiddenimports=product.own_modules(),  # commands are imported by name
    excludes=trimming.EXCLUDED_MODULES,
    runtime_hooks=trimming.RUNTIME_HOOKS,
)
trimming.leave_out_unused(analysis)
notice_file = generated / product.NOTICES
notice_file.write_text(notices.compose([*analysis.pure, *analysis.binaries, *analysis.datas]), encoding="utf-8")
trimming.shrink_libraries(analysis, generated)
archive = PYZ(analysis.pure)


def program(name, **options):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, icon=icon, upx=False, **options)


if sys.platform == "win32":
    # Windows gives a program a console always or never, so the window and the commands need one each.
    programs = [
        program(name, console=console, version=version_resource.for_program(name, description))
        for name, description, console in (
            (product.COMMAND, f"{product.NAME} commands", True),
            (product.WINDOWED_PROGRAM, product.NAME, False),
        )
    ]
elif sys.platform == "darwin":
    # Finder hands over a double-clicked plan as an event, which the emulation turns into an argument.
    programs = [program(product.COMMAND, console=False, argv_emulation=True)]
else:
    programs = [program(product.COMMAND)]

notice_entry = (product.NOTICES, str(notice_file), "DATA")
folder = COLLECT(*programs, analysis.binaries, analysis.datas, [notice_entry], name=product.COMMAND, upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name=f"{product.NAME}.app",
        icon=icon,
        version=product.VERSION,
        bundle_identifier="seqgui",
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {"CFBundleTypeName": "SeqGUI plan", "CFBundleTypeExtensions": ["seqplan"], "CFBundleTypeRole": "Editor"}
            ],
        },
    )
