"""The sardine operating models, with anchovy."""
