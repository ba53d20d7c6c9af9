"""Finding, vetting, building and listing plug-ins."""
