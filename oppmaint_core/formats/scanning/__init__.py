"""What scanners type, and the serial it holds."""
