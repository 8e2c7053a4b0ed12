"""Sentences, tables and charts as plain data, for the window, the documents and the commands. No Qt."""
