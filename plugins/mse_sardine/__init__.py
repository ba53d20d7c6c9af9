"""South African sardine and anchovy."""
