"""The four abstract classes, and the objects that pass between them."""
