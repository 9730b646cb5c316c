"""Where an exchanger should start, and how long it should be."""
