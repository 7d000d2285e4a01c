"""What a user can ask for: load, check, fit, compare and table. Each is the function of that name."""
