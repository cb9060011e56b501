"""One plant at many values of its inputs."""
