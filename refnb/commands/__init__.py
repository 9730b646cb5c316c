"""The `refnb` command. Only the entry point imports these modules."""
