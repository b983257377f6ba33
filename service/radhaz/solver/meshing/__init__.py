"""From blocks, rigging and antennas to one network of wires."""
