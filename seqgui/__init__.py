"""The window and the command line. All statistics are in `engine`."""
