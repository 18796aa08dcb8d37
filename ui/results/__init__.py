"""Reading a result and showing it on the map."""
