"""Two-channel USRPs, through gr-uhd."""
