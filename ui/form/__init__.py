"""What the user fills in, and how it becomes a scenario. Shared by the dock and Processing."""
