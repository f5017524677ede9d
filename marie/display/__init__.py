"""How is a result shown? What the command line and the web page have in common."""
