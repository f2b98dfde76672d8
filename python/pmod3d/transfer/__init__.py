"""Files over the link: cut into packets that each say where they belong, and put together again."""
