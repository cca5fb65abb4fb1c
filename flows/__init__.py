"""How work starts: the command line, the Prefect flows and the local server."""
