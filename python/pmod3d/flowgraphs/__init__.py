"""What the commands run: flowgraphs of the public blocks, with no options and no printing."""
