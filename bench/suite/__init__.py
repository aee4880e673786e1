"""The benchmark suite behind `./run bench`."""
