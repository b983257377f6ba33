"""`radhaz solve`: from the drawing of the steel to solved MF/HF fields. The daemon never loads this."""
