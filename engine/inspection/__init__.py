"""What applying any plan to data takes and gives. Each family has its own inspector."""
