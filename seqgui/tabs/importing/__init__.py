"""The dialog that imports a file or the clipboard."""
