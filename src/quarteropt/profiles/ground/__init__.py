"""A field of boreholes: the ground's `response`, the `field` that a plant gets, and its `review`."""
