"""What Windows shows under a program's Properties, and as its name in the Task Manager."""

import re
from typing import Any

import product

_US_ENGLISH, _UNICODE = 0x0409, 1200


def for_program(name: str, description: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info  # it needs pefile, which only Windows has

    numbers = (*map(int, re.findall(r"\d+", product.VERSION)), 0, 0, 0)[:4]
    texts = {
        "FileDescription": description,
        "FileVersion": product.VERSION,
        "InternalName": name,
        "OriginalFilename": f"{name}.exe",
        "ProductName": product.NAME,
        "ProductVersion": product.VERSION,
    }
    table = info.StringTable(f"{_US_ENGLISH:04X}{_UNICODE:04X}", [info.StringStruct(*each) for each in texts.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [_US_ENGLISH, _UNICODE])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])
