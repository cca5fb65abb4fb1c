"""The example's data files, installed as windpipe.example_data."""
