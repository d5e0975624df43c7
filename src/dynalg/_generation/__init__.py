"""All small systems: counting them, listing them, and sweeping over them."""
