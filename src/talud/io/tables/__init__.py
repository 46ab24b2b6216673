"""Tables in CSV and xlsx, whatever they hold."""
