"""The commands that ask about plans other than the recommended one."""
