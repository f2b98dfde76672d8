"""Two-channel USRPs, through gr-uhd: their blocks, and the flowgraphs that run on them."""
