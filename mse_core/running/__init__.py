"""Running a whole study: in memory or into a folder, alone or with workers."""
