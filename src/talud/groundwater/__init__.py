"""Water lines from an outside water level."""
