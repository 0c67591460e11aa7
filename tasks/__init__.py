"""The stages of the pipeline, one module each, and the engine that runs them."""
