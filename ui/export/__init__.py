"""Files for people who do not have the plugin."""
