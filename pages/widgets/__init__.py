"""The controls, charts and frame that pages share."""
