"""Logs and captures as people have them: bytes of any kind in, timed entries out."""
