"""South Coast rock lobster."""
