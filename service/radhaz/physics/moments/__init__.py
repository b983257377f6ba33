"""What follows from currents that the method of moments has found: fields, ports and the band between."""
