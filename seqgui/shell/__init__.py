"""The main window and what surrounds the views: menus, files, recovery and errors."""
