"""The flowgraphs that the commands run. They parse no options and print nothing."""
