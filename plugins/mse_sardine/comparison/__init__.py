"""Our figures beside the published ones. Only the published figures and the causes are typed."""
