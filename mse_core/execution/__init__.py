"""The one executor, which runs cells here, in local workers or on a cluster."""
