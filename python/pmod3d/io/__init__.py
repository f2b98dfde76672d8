"""Files and pipes that users name, and tables as they save them."""
