"""What a trace gives back."""
