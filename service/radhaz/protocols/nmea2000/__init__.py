"""NMEA 2000, as gateways and logs write it. The layouts are those that the canboat project worked out."""
