"""What the capillary pages share."""
