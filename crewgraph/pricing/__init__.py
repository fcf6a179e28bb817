"""Finding the duties of least reduced cost: readably in `labelling`, and at speed in `pricer`."""
