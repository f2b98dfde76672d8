"""What makes and measures the product. None of it is installed.

Run a tool from the checkout, as in `./run python -m tools.measure.duplex`.
"""
