"""The example configs, installed as windpipe.example_configs."""
