"""Reading schedules as people save them, and writing plans."""
