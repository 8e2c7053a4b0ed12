"""Runs first in the bundle, and stands in for Qt's OpenGL bindings (10 MB).

pyqtgraph imports them and subclasses one widget, but calls them only when asked to draw with OpenGL.
"""

import sys
from types import ModuleType

for _name in ("PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"):
    sys.modules[_name] = ModuleType(_name)
vars(sys.modules["PySide6.QtOpenGLWidgets"])["QOpenGLWidget"] = type("QOpenGLWidget", (), {})
