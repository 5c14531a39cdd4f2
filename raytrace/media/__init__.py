"""What fills space."""
