"""Results on disk: the manifest, publishing, history and verification."""
