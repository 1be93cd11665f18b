"""Where the settings leave a doubt: measure the table's shape, and propose readings."""
