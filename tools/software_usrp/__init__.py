"""A USRP in software, for the tests and for `./run rehearse`. device.cc lists its settings."""
