"""What can be wrong with a ship file, and how to say so."""
